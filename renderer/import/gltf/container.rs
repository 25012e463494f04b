//! Parses a `.gltf` or `.glb` file into its JSON document and binary chunk.

use serde_json::Value;

use super::schema::Document;
use crate::import::support::text;

/// Reads either container, whatever the file's extension says.
pub fn parse(bytes: &[u8]) -> Result<(Document, Option<&[u8]>), String> {
    let (json, binary) = if bytes.starts_with(b"glTF") { split_glb(bytes)? } else { (bytes, None) };
    let json = text::decode(json);
    let document = serde_json::from_str(&json).or_else(|_| parse_leniently(&json))?;
    check_version(document.asset.as_ref().map(|asset| asset.version.as_str()))?;
    Ok((document, binary))
}

fn check_version(version: Option<&str>) -> Result<(), String> {
    match version {
        None => Err("it is not a glTF file: it has no asset.version".into()),
        Some(version) if version.split('.').next() == Some("2") => Ok(()),
        Some(version) => Err(format!("it is glTF version {version}, and only version 2 is supported")),
    }
}

/// Splits a GLB file into its JSON and binary chunks (glTF 2.0, section 4.4).
fn split_glb(bytes: &[u8]) -> Result<(&[u8], Option<&[u8]>), String> {
    let truncated = |needed: u64| format!("it is truncated: it has {} bytes, and needs {needed}", bytes.len());
    let range = |start: u64, length: u64| {
        let end = start + length;
        if end <= bytes.len() as u64 { Ok(&bytes[start as usize..end as usize]) } else { Err(truncated(end)) }
    };
    let number = |start| range(start, 4).map(|bytes| u64::from(u32::from_le(bytemuck::pod_read_unaligned(bytes))));
    check_version(Some(&number(4)?.to_string()))?;
    let length = range(0, number(8)?)?.len() as u64;

    let (mut json, mut binary, mut start) = (None, None, 12);
    while start + 8 <= length {
        let chunk = range(start + 8, number(start)?)?;
        match range(start + 4, 4)? {
            b"JSON" => json = json.or(Some(chunk)),
            b"BIN\0" => binary = binary.or(Some(chunk)),
            _ => {}
        }
        start += 8 + chunk.len() as u64;
    }
    Ok((json.ok_or("it has no JSON chunk")?, binary))
}

/// This slower parser forgives more, and can name the member that an error is in.
fn parse_leniently(json: &str) -> Result<Document, String> {
    let mut value: Value = serde_json::from_str(json).map_err(|fault| match json {
        "" => "it is empty".into(),
        _ if fault.is_eof() => format!("its JSON is truncated at line {}, column {}", fault.line(), fault.column()),
        _ => format!("it is not valid JSON: {fault}"),
    })?;
    // Version 1 has another layout, which would give a puzzling fault.
    check_version(value["asset"]["version"].as_str())?;
    tidy(&mut value);
    serde_path_to_error::deserialize(value).map_err(|fault| fault.to_string())
}

/// An integer may be written as `1.0` (glTF 2.0, section 2.7), and exporters write `null` for what
/// is absent. The JSON parser has already limited the depth.
fn tidy(value: &mut Value) {
    match value {
        Value::Array(items) => items.iter_mut().for_each(tidy),
        Value::Object(members) => {
            members.retain(|_, member| !member.is_null());
            members.values_mut().for_each(tidy);
        }
        Value::Number(number) => {
            if let Some(float) = number.as_f64().filter(|&float| float == (float as u64) as f64) {
                *number = (float as u64).into();
            }
        }
        _ => {}
    }
}
