//! The protocol's framing: a header that gives the length, an empty line, and the message.

use crate::text::limits;
use serde_json::Value;
use std::io::{self, BufRead, Read, Write};
use std::sync::mpsc::{Receiver, sync_channel};
use std::thread;

/// Escapes can make a text several times as long.
const MESSAGE_BYTES: u64 = 8 * limits::FILE_BYTES as u64;
const HEADER_LINE_BYTES: u64 = 1 << 20;
const QUEUED_MESSAGES: usize = 16;
const LENGTH: &str = "content-length:";

/// A message, or why it cannot be read.
pub type Incoming = Result<Vec<u8>, &'static str>;

/// Reads standard input on a thread of its own, until it ends.
pub fn listen() -> io::Result<Receiver<Incoming>> {
    let (sender, receiver) = sync_channel(QUEUED_MESSAGES);
    thread::Builder::new().spawn(move || {
        let mut input = io::stdin().lock();
        while let Ok(message) = read(&mut input) {
            if sender.send(message).is_err() {
                break;
            }
        }
    })?;
    Ok(receiver)
}

fn read(input: &mut impl BufRead) -> io::Result<Incoming> {
    let Some(length) = read_header(input)? else {
        return Ok(Err("the header has no valid Content-Length"));
    };
    let mut body = input.take(length);
    if length > MESSAGE_BYTES {
        io::copy(&mut body, &mut io::sink())?;
        return Ok(Err("the message is too long"));
    }
    let mut message = Vec::new();
    body.read_to_end(&mut message)?;
    Ok(Ok(message))
}

fn read_header(input: &mut impl BufRead) -> io::Result<Option<u64>> {
    let (mut length, mut has_begun) = (None, false);
    loop {
        let mut line = Vec::new();
        if input.take(HEADER_LINE_BYTES).read_until(b'\n', &mut line)? == 0 {
            return Err(io::ErrorKind::UnexpectedEof.into());
        }
        let line = String::from_utf8_lossy(line.trim_ascii()).to_ascii_lowercase();
        if line.is_empty() && has_begun {
            return Ok(length);
        }
        has_begun |= !line.is_empty();
        // After a wrong header, the rest of that message shares a line with the next header.
        if let Some((_, number)) = line.rsplit_once(LENGTH) {
            length = number.trim().parse().ok();
        }
    }
}

pub fn send(message: &Value) -> io::Result<()> {
    let body = message.to_string();
    let mut output = io::stdout().lock();
    write!(output, "Content-Length: {}\r\n\r\n{body}", body.len())?;
    output.flush()
}
