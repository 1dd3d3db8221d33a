//! Each case panics, or is aborted, if the plugin does not hold.

mod audio;
mod closing;
mod parameters;
#[cfg(windows)]
mod win32;
mod window;
#[cfg(not(windows))]
mod x11;

use crate::clap::Clap;
use crate::vst3::Vst3;

type Case = (String, fn());

/// Names each case `FORMAT::MODULE::FUNCTION`.
macro_rules! cases {
    ($($module:ident: both [$($both:ident),*] vst3 [$($vst3:ident),*] clap [$($clap:ident),*])*) => {{
        let mut all: Vec<Case> = Vec::new();
        let mut add = |format, module, name, case| all.push((format!("{format}::{module}::{name}"), case));
        $(
            $(add("vst3", stringify!($module), stringify!($both), $module::$both::<Vst3>);)*
            $(add("clap", stringify!($module), stringify!($both), $module::$both::<Clap>);)*
            $(add("vst3", stringify!($module), stringify!($vst3), $module::$vst3);)*
            $(add("clap", stringify!($module), stringify!($clap), $module::$clap);)*
        )*
        all
    }};
}

pub fn all() -> Vec<Case> {
    let mut all = cases! {
        audio:
            both [
                two_channels_for_a_mono_layout, one_channel_for_a_stereo_layout, any_buses_and_null_buffers,
                the_tail_is_endless_before_the_first_block, blocks_before_the_setup_and_after_absurd_ones,
                blocks_from_two_threads_beside_restarts, broken_events
            ]
            vst3 [negative_counts_and_double_precision]
            clap [an_event_beyond_the_block, flushes_beside_blocks]
        parameters:
            both [indices_and_values_out_of_range, state_is_saved_again_as_the_same_bytes]
            vst3 [a_value_set_while_no_block_comes_takes, a_stream_that_moves_a_part_at_a_time, null_pointers_for_vst3]
            clap [modulation_is_never_saved, null_pointers_for_clap]
        window:
            both [
                draws_at_any_stored_size, a_quick_drag_of_the_grip_resizes_both_ways, edits_take_while_no_block_comes,
                absurd_sizes_and_scales
            ]
            vst3 [gestures_come_on_the_main_thread]
            clap [draws_when_shown_late]
        closing:
            both [the_plugin_goes_with_its_editor_open]
            vst3 [openings_under_automation, a_second_view_before_the_first_is_removed]
            clap [a_host_with_no_extension_or_callback]
    };
    #[cfg(not(windows))]
    all.extend(cases! {
        x11:
            both [
                is_as_large_as_it_said_at_192_dpi, follows_the_hosts_scale,
                a_frame_that_lags_behind_is_not_asked_to_go_back, a_frame_that_stays_too_large_is_asked_again,
                keys_reach_the_host_unless_a_field_is_open, a_dialog_keeps_escape_and_passes_space_on,
                an_unchanging_picture_is_not_painted_again, the_undo_keys_follow_an_edit,
                opens_at_the_users_zoom_times_the_screens_scale, a_new_zoom_goes_through_the_host,
                takes_a_dropped_preset, the_editor_is_used_from_other_threads
            ]
            vst3 [a_run_loop_that_refuses, openings_leak_no_files]
            clap [the_grip_works_without_callbacks, fits_a_host_that_takes_pixels_for_points, the_editor_goes_at_once]
    });
    #[cfg(windows)]
    all.extend(cases! {
        win32:
            both [
                keys_reach_the_host_unless_the_editor_needs_them, a_drag_ends_when_another_window_takes_the_mouse,
                a_preset_is_named_with_caps_lock_and_letters_outside_ascii, openings_leak_no_windows,
                the_window_and_its_frame_take_the_screens_scale
            ]
            vst3 [the_library_is_freed_after_a_removal_from_another_thread]
            clap []
    });
    all
}
