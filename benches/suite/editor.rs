//! Speed of the editor.
