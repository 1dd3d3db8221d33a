//! Layout by cutting pieces off a rectangle.

use egui::{Rect, vec2};

/// Between any two neighbours.
pub(crate) const GAP: f32 = 8.0;
/// The height of a button or a field.
pub(crate) const ROW: f32 = 26.0;

/// Each cut also removes a gap.
pub(crate) trait Cut {
    fn cut_left(&mut self, width: f32) -> Rect;
    fn cut_right(&mut self, width: f32) -> Rect;
    fn cut_top(&mut self, height: f32) -> Rect;
    fn cut_bottom(&mut self, height: f32) -> Rect;
    /// A band of this height across the middle.
    fn middle(&self, height: f32) -> Rect;
    /// Of equal cells that are counted along each row, with `gap` between them.
    fn cell(&self, index: usize, columns: usize, rows: usize, gap: f32) -> Rect;

    fn columns<const N: usize>(&self) -> [Rect; N] {
        std::array::from_fn(|index| self.cell(index, N, 1, GAP))
    }
}

impl Cut for Rect {
    fn cut_left(&mut self, width: f32) -> Rect {
        let piece = self.with_max_x(self.min.x + width.round());
        self.min.x = piece.max.x + GAP;
        piece
    }

    fn cut_right(&mut self, width: f32) -> Rect {
        let piece = self.with_min_x(self.max.x - width.round());
        self.max.x = piece.min.x - GAP;
        piece
    }

    fn cut_top(&mut self, height: f32) -> Rect {
        let piece = self.with_max_y(self.min.y + height.round());
        self.min.y = piece.max.y + GAP;
        piece
    }

    fn cut_bottom(&mut self, height: f32) -> Rect {
        let piece = self.with_min_y(self.max.y - height.round());
        self.max.y = piece.min.y - GAP;
        piece
    }

    fn middle(&self, height: f32) -> Rect {
        Rect::from_center_size(self.center(), vec2(self.width(), height))
    }

    fn cell(&self, index: usize, columns: usize, rows: usize, gap: f32) -> Rect {
        let pitch = (self.size() + vec2(gap, gap)) / vec2(columns as f32, rows as f32);
        let corner = self.min + pitch * vec2((index % columns) as f32, (index / columns) as f32);
        Rect::from_min_max(corner.round(), (corner + pitch - vec2(gap, gap)).round())
    }
}
