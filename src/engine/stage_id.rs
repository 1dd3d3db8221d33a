//! The stages by name, and what the table says of each.

use crate::effects::stage_table;

macro_rules! stage_id {
    ($($stage:ident: $id:ident ($name:literal, $position:literal, $rgb:literal, $purpose:literal),)*) => {
        /// In the default order. Its number is never stored, since new stages come in between.
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
        pub(crate) enum StageId {
            $($stage,)*
        }

        impl StageId {
            pub(crate) const COUNT: usize = [$(Self::$stage),*].len();
            pub(crate) const ALL: [Self; Self::COUNT] = [$(Self::$stage),*];

            /// The prefix of its parameters' IDs.
            pub(crate) fn id(self) -> &'static str {
                [$(stringify!($id)),*][self as usize]
            }

            pub(crate) fn name(self) -> &'static str {
                [$($name),*][self as usize]
            }

            pub(crate) fn default_position(self) -> i32 {
                [$($position),*][self as usize]
            }

            pub(crate) fn rgb(self) -> u32 {
                [$($rgb),*][self as usize]
            }

            pub(crate) fn purpose(self) -> &'static str {
                [$($purpose),*][self as usize]
            }
        }
    };
}
stage_table!(stage_id);
