//! A placement as a small picture that scales with its box.

use leptos::prelude::*;
use macroplace_app::Rect;

use crate::scene::{Path, Pose, TONES, Viewport};

/// The picture's longer side in its own units, fine enough for any screen.
const SIDE: f64 = 1000.0;
/// The border around the outline, as a share of that side.
pub const BORDER_SHARE: f64 = 0.01;

pub fn thumbnail(outline: Rect, poses: &[Pose], tones: &[usize]) -> impl IntoView + use<> {
    let border = BORDER_SHARE * SIDE;
    let size = [outline[2], outline[3]]
        .map(|it| (SIDE * it / outline[2].max(outline[3])).ceil() + 2.0 * border);
    let viewport = Viewport::fitting(outline, size, border);
    let mut by_tone = vec![Path::default(); TONES];
    for (pose, &tone) in poses.iter().zip(tones) {
        by_tone[tone].rect(viewport.rect(pose.rect));
    }
    let blocks = (by_tone.iter().enumerate())
        .map(|(tone, path)| view! { <path class=format!("block tone-{tone}") d=path.data() /> });
    view! {
        <svg class="thumbnail" viewBox=format!("0 0 {} {}", size[0], size[1]) aria-hidden="true">
            <path class="die" d=Path::of_rects([viewport.rect(outline)]).data() />
            {blocks.collect_view()}
        </svg>
    }
}
