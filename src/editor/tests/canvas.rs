//! Draws egui's triangles on the CPU, so that pictures need no display.

use std::cell::RefCell;
use std::collections::HashMap;
use std::path::Path;
use std::rc::Rc;

use egui::epaint::{Primitive, Vertex};
use egui::{ColorImage, Context, FullOutput, ImageData, Pos2, Rect, TextureId, TexturesDelta};

/// Clones share the textures.
#[derive(Clone, Default)]
pub(super) struct Canvas(Rc<RefCell<HashMap<TextureId, ColorImage>>>);

impl egui_kittest::TestRenderer for Canvas {
    fn handle_delta(&mut self, delta: &mut TexturesDelta) {
        let mut textures = self.0.borrow_mut();
        for (id, change) in delta.set.iter().flat_map(|(id, changes)| changes.iter().map(move |change| (*id, change))) {
            let ImageData::Color(image) = &change.image;
            let Some([left, top]) = change.pos else {
                textures.insert(id, (**image).clone());
                continue;
            };
            let texture = textures.get_mut(&id).unwrap();
            for (index, &pixel) in image.pixels.iter().enumerate() {
                texture[(left + index % image.width(), top + index / image.width())] = pixel;
            }
        }
        delta.clear();
    }
}

impl Canvas {
    pub(super) fn save(&self, context: &Context, output: &FullOutput, path: &Path) {
        let (scale, textures) = (output.pixels_per_point, self.0.borrow());
        let screen = context.content_rect() * scale;
        let (width, height) = (screen.width().round() as usize, screen.height().round() as usize);
        let mut pixels = vec![[0.0; 3]; width * height];
        for clipped in context.tessellate(output.shapes.clone(), scale) {
            let Primitive::Mesh(mesh) = clipped.primitive else { continue };
            let (clip, texture) = ((clipped.clip_rect * scale).intersect(screen), &textures[&mesh.texture_id]);
            for triangle in mesh.triangles() {
                let corners = triangle.map(|index| mesh.vertices[index as usize]);
                let corners = corners.map(|corner| Vertex { pos: corner.pos * scale, ..corner });
                fill(corners, clip, texture, |x, y, color| {
                    for (channel, painted) in pixels[y * width + x].iter_mut().zip(color) {
                        *channel = (painted + *channel * (1.0 - color[3])).min(1.0);
                    }
                });
            }
        }
        let mut encoder = png::Encoder::new(std::fs::File::create(path).unwrap(), width as u32, height as u32);
        encoder.set_color(png::ColorType::Rgb);
        let bytes: Vec<u8> = pixels.as_flattened().iter().map(|channel| (255.0 * channel).round() as u8).collect();
        encoder.write_header().unwrap().write_image_data(&bytes).unwrap();
    }
}

/// Gives `paint` each pixel that the triangle covers, with a colour whose alpha is multiplied in.
fn fill(corners: [Vertex; 3], clip: Rect, texture: &ColorImage, mut paint: impl FnMut(usize, usize, [f32; 4])) {
    // Off the pixel's centre by a hair, so that two triangles never both claim it.
    const SAMPLE: [f64; 2] = [0.500_13, 0.500_37];
    let [a, b, c] = corners.map(|corner| [f64::from(corner.pos.x), f64::from(corner.pos.y)]);
    let side = |from: [f64; 2], to: [f64; 2], point: [f64; 2]| {
        (to[0] - from[0]) * (point[1] - from[1]) - (to[1] - from[1]) * (point[0] - from[0])
    };
    let bounds = Rect::from_points(&corners.map(|corner| corner.pos)).expand(1.0).intersect(clip);
    // Most pixels belong to a few large triangles of one colour.
    let is_flat = corners.iter().all(|corner| (corner.uv, corner.color) == (corners[0].uv, corners[0].color));
    let mut flat_color = None;
    for y in bounds.top().round() as usize..bounds.bottom().round() as usize {
        for x in bounds.left().round() as usize..bounds.right().round() as usize {
            let point = [x as f64 + SAMPLE[0], y as f64 + SAMPLE[1]];
            let (areas, whole) = ([side(b, c, point), side(c, a, point), side(a, b, point)], side(a, b, c));
            if whole == 0.0 || areas[0] * whole < 0.0 || areas[1] * whole < 0.0 || areas[2] * whole < 0.0 {
                continue;
            }
            let color = flat_color.unwrap_or_else(|| {
                let blend = |part: &dyn Fn(&Vertex) -> f32| {
                    corners.iter().zip(areas).map(|(corner, area)| (area / whole) as f32 * part(corner)).sum::<f32>()
                };
                let texel = sample(texture, Pos2::new(blend(&|corner| corner.uv.x), blend(&|corner| corner.uv.y)));
                std::array::from_fn(|channel| texel[channel] * blend(&|corner| corner.color[channel].into()) / 255.0)
            });
            flat_color = is_flat.then_some(color);
            paint(x, y, color);
        }
    }
}

fn sample(texture: &ColorImage, uv: Pos2) -> [f32; 4] {
    let [x, y] = [0, 1].map(|axis| (uv[axis] * texture.size[axis] as f32 - 0.5).max(0.0));
    let texel = |right: usize, down: usize| {
        texture[((x as usize + right).min(texture.width() - 1), (y as usize + down).min(texture.height() - 1))]
    };
    std::array::from_fn(|channel| {
        let row = |down| egui::lerp(f32::from(texel(0, down)[channel])..=f32::from(texel(1, down)[channel]), x.fract());
        egui::lerp(row(0)..=row(1), y.fract()) / 255.0
    })
}
