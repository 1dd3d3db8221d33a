//! A response as one line of text, with no loss, for the plugin's state and for presets.
//!
//! The text is [sealed](crate::sealed). Its bytes, with numbers in little-endian order, are:
//!
//! | Bytes | Content |
//! |---|---|
//! | 1 | The version: 1, or 2 for the four channels of true stereo, which a reader of version 1 cannot play |
//! | 4, 1, 4 | The rate, the number of channels, and the samples in each |
//! | 1 | The number of binary places that make every sample a whole number, or 255 for the bits of the floats |
//! | 2, n | The length of the name, and the name in UTF-8 |
//! | | For each channel, for each 32 samples: a width in bits, and at that width the zigzag-coded steps between them |
//!
//! A response from a 16-bit or 24-bit file therefore takes fewer bits as it dies away.

use super::{Response, ResponseError};
use crate::sealed::{seal, unseal};

const VERSION: u8 = 1;
const TRUE_STEREO_VERSION: u8 = 2;
const GROUP: usize = 32;
const FLOAT_BITS: u8 = 255;

/// Those of 16-bit and 24-bit files.
const BINARY_PLACES: [u8; 2] = [15, 23];

/// Above what 10 s of true-stereo floats at 768 kHz can take, so that anything longer is refused unread.
const LONGEST_TEXT: usize = 180_000_000;

impl Response {
    pub(crate) fn to_text(&self) -> String {
        let is_lossless = |&places: &u8| {
            let survives = |&sample: &f32| from_word(to_word(sample, places), places).to_bits() == sample.to_bits();
            self.channels.iter().flatten().all(survives)
        };
        let places = BINARY_PLACES.into_iter().find(is_lossless).unwrap_or(FLOAT_BITS);
        let mut bytes = vec![if self.is_true_stereo() { TRUE_STEREO_VERSION } else { VERSION }];
        bytes.extend(self.rate.to_le_bytes());
        bytes.push(self.channels.len() as u8);
        bytes.extend((self.channels[0].len() as u32).to_le_bytes());
        bytes.push(places);
        bytes.extend((self.name.len() as u16).to_le_bytes());
        bytes.extend(self.name.bytes());
        self.channels.iter().for_each(|channel| pack(channel, places, &mut bytes));
        seal(bytes)
    }

    pub(crate) fn from_text(text: &str) -> Result<Self, ResponseError> {
        if text.len() > LONGEST_TEXT {
            return Err(ResponseError::TooLong);
        }
        let bytes = unseal(text).ok_or(ResponseError::Damaged)?;
        let mut rest = &bytes[..];
        match take(&mut rest)? {
            [VERSION | TRUE_STEREO_VERSION] => {}
            [0] => return Err(ResponseError::Damaged),
            _ => return Err(ResponseError::NewerVersion),
        }
        let (rate, [channels]) = (u32::from_le_bytes(take(&mut rest)?), take(&mut rest)?);
        let (length, [places]) = (u32::from_le_bytes(take(&mut rest)?) as usize, take(&mut rest)?);
        Self::check_size(rate, channels.into(), length)?;
        let name_length = usize::from(u16::from_le_bytes(take(&mut rest)?));
        let name = rest.split_off(..name_length).and_then(|name| str::from_utf8(name).ok());
        let name =
            name.filter(|_| places == FLOAT_BITS || BINARY_PLACES.contains(&places)).ok_or(ResponseError::Damaged)?;
        let channels = (0..channels).map(|_| unpack(&mut rest, length, places)).collect::<Option<_>>();
        Self::new(name, rate, channels.filter(|_| rest.is_empty()).ok_or(ResponseError::Damaged)?)
    }
}

fn take<const N: usize>(rest: &mut &[u8]) -> Result<[u8; N], ResponseError> {
    rest.split_off(..N).and_then(|bytes| bytes.try_into().ok()).ok_or(ResponseError::Damaged)
}

fn to_word(sample: f32, places: u8) -> i32 {
    if places == FLOAT_BITS { sample.to_bits() as i32 } else { (sample * (1 << places) as f32) as i32 }
}

fn from_word(word: i32, places: u8) -> f32 {
    if places == FLOAT_BITS { f32::from_bits(word as u32) } else { word as f32 / (1 << places) as f32 }
}

fn pack(samples: &[f32], places: u8, bytes: &mut Vec<u8>) {
    let mut last = 0_i32;
    for group in samples.chunks(GROUP) {
        let mut codes = [0; GROUP];
        for (code, &sample) in codes.iter_mut().zip(group) {
            let word = to_word(sample, places);
            let step = word.wrapping_sub(std::mem::replace(&mut last, word));
            *code = ((step << 1) ^ (step >> 31)) as u32;
        }
        let width = u32::BITS - codes.iter().fold(0, |all, code| all | code).leading_zeros();
        bytes.push(width as u8);
        let (mut pending, mut pending_bits) = (0_u64, 0);
        for code in codes {
            (pending, pending_bits) = (pending | u64::from(code) << pending_bits, pending_bits + width);
            while pending_bits >= 8 {
                bytes.push(pending as u8);
                (pending, pending_bits) = (pending >> 8, pending_bits - 8);
            }
        }
    }
}

fn unpack(rest: &mut &[u8], length: usize, places: u8) -> Option<Vec<f32>> {
    let (mut samples, mut word) = (Vec::new(), 0_i32);
    while samples.len() < length {
        let width = rest.split_off_first().map(|&width| u32::from(width)).filter(|&width| width <= u32::BITS)?;
        let (mut pending, mut pending_bits) = (0_u64, 0);
        for _ in 0..GROUP {
            while pending_bits < width {
                (pending, pending_bits) =
                    (pending | u64::from(*rest.split_off_first()?) << pending_bits, pending_bits + 8);
            }
            let code = (pending & ((1 << width) - 1)) as u32;
            (pending, pending_bits) = (pending >> width, pending_bits - width);
            word = word.wrapping_add((code >> 1) as i32 ^ -((code & 1) as i32));
            samples.push(from_word(word, places));
        }
    }
    samples.truncate(length);
    Some(samples)
}

#[cfg(test)]
mod tests {
    use base64::Engine;
    use base64::engine::general_purpose::STANDARD;

    use super::*;
    use crate::sealed::hash;
    use crate::testing::*;

    fn decaying(bits: i32, seed: u64) -> Vec<f32> {
        let scale = 2_f32.powi(bits - 1);
        let fade =
            |(index, sample): (usize, f32)| (sample * (-(index as f32) / 500.0).exp() * scale).round() / scale + 0.0;
        noise(1.0, 0.1001, RATE, seed).into_iter().enumerate().map(fade).collect()
    }

    #[test]
    fn every_bit_survives_and_a_decaying_response_packs_into_four_fifths_of_its_wav() {
        let floats = vec![-0.0, f32::MAX, f32::MIN, f32::MIN_POSITIVE / 4.0, 0.1, 3e9];
        let cases = [(vec![decaying(16, 1)], 2), (vec![decaying(24, 2), decaying(24, 3)], 6), (vec![floats], 99)];
        for (channels, wav_bytes_a_frame) in cases {
            let response = Response::new("Kirche Süd = \"1\"", 44_100, channels).unwrap();
            let text = response.to_text();
            assert!(text.len() * 3 / 4 < wav_bytes_a_frame * response.channels[0].len() * 4 / 5);
            let restored = Response::from_text(&format!(" {}\r\n{}", &text[..9], &text[9..])).unwrap();
            assert!(restored == response && restored.to_text() == text);
        }
    }

    #[test]
    fn version_1_is_laid_out_as_documented() {
        let mut bytes = vec![1, 0x80, 0xbb, 0, 0, 1, 2, 0, 0, 0, 15, 1, 0, b'a', 2, 0b1110, 0, 0, 0, 0, 0, 0, 0];
        bytes.extend(hash(&bytes).to_le_bytes());
        let expected = Response::new("a", 48_000, vec![vec![1.0 / 32_768.0, -1.0 / 32_768.0]]).unwrap();
        assert_eq!((hash(b"a"), expected.to_text()), (0xe40c_292c, STANDARD.encode(bytes)));
    }

    #[test]
    fn true_stereo_survives_as_version_2() {
        let response = Response::new("hall", 48_000, (1..=4).map(|seed| decaying(24, seed)).collect()).unwrap();
        assert_eq!(STANDARD.decode(response.to_text()).unwrap()[0], 2);
        assert_eq!(Response::from_text(&response.to_text()), Ok(response));
    }

    #[test]
    fn damaged_text_is_refused_and_never_panics() {
        let text = Response::new("room", 48_000, vec![decaying(16, 4)[..70].to_vec()]).unwrap().to_text();
        for end in 0..text.len() {
            assert_eq!(Response::from_text(&text[..end]), Err(ResponseError::Damaged));
        }
        let bytes = STANDARD.decode(text).unwrap();
        let altered = |place: usize, value: u8, is_hashed_again: bool| {
            let (mut bytes, end) = (bytes.clone(), bytes.len() - 4);
            bytes[place] = value;
            if is_hashed_again {
                let hash = hash(&bytes[..end]);
                bytes[end..].copy_from_slice(&hash.to_le_bytes());
            }
            Response::from_text(&STANDARD.encode(bytes))
        };
        for (place, byte) in bytes.iter().enumerate() {
            assert_eq!(altered(place, !byte, false), Err(ResponseError::Damaged));
            assert!(altered(place, !byte, true).ok().is_none_or(|response| response.seconds() < 0.01));
        }
        assert_eq!(altered(0, 3, true), Err(ResponseError::NewerVersion));
        assert_eq!(altered(9, 255, true), Err(ResponseError::TooLong));
    }
}
