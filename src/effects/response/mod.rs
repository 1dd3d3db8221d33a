//! The user's impulse responses, for Cab and Room.
