//! A heavy wheel on a motor.

#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Rotor {
    /// From the front, from 0 up to 1.
    pub turns: f64,
    pub hz: f64,
    /// While it is stopping, the share of its speed that it loses in each step.
    braking: Option<f64>,
}

impl Rotor {
    pub(super) fn turning(turns: f64, hz: f64) -> Self {
        Self { turns, hz, braking: None }
    }

    /// Takes a step of `seconds`, in which its speed nears `hz` with the time constant `lag_seconds`.
    pub(super) fn drive(&mut self, hz: f64, lag_seconds: f64, seconds: f64) {
        self.braking = None;
        self.turn(seconds);
        self.hz += (hz - self.hz) * seconds / (lag_seconds + seconds);
    }

    /// It brakes just so hard that it comes to rest facing the front, so that Stop always sounds the same.
    pub(super) fn stop(&mut self, lag_seconds: f64, seconds: f64) {
        let braking = *self.braking.get_or_insert_with(|| {
            let shortest_way = self.hz * (0.5 * lag_seconds).max(seconds);
            let way = (self.turns + shortest_way).ceil() - self.turns;
            if way > 0.0 { self.hz * seconds / way } else { 1.0 }
        });
        self.turn(seconds);
        self.hz *= 1.0 - braking;
    }

    fn turn(&mut self, seconds: f64) {
        self.turns = (self.turns + self.hz * seconds).fract();
    }
}
