//! What the language server tells of a name: hover, definition, completion, symbols and colours.

use super::client::{Client, each};
use crate::support::{command, write};
use serde_json::json;

#[test]
fn hover_definition_completion_and_symbols() {
    let mut client = Client::open(
        "events tick\nvar x: int\npred Small = x < 9\npred Inside = 0 <= x && Small\n\
         pred Broken = x >
        theorem t: { Inside } while * do emit tick end { Inside | tick* }
        proof
          first: { Inside } emit tick { Inside | tick } by Emit
          loop: { Inside } while * do emit tick end { Inside | tick* } by While*(?)
          last: { Inside } while * do emit tick end { Inside | tick* } by Conseq(loop)
        qed",
    );
    assert!(
        client.hover("Inside").contains("pred Inside = 0 <= x && Small\n// that is\n0 <= x < 9")
    );
    assert!(client.hover("While*").contains("v is plain"));
    assert!(client.hover("?").contains("{ Inside } emit tick { Inside | tick }"));
    assert!(client.hover("loop)").contains("{ Inside } while *"));
    assert_eq!(client.ask("definition", "loop)")["range"]["start"], client.position("loop:"));
    assert_eq!(each(&client.ask("completion", "tick end"), "label"), ["tick"]);
    assert!(
        each(&client.ask("completion", "Conseq"), "label")
            .starts_with(&["Spec".into(), "Skip".into()])
    );
    assert!(each(&client.ask("completion", "Inside"), "label").contains(&"Small".into()));
    assert_eq!(
        each(&client.ask("documentSymbol", "t"), "name"),
        ["tick", "x", "Small", "Inside", "Broken", "t"]
    );
}

#[test]
fn colours_follow_the_meaning_of_names() {
    let text = "/* 😀\n */ events é const N: int // note\n\
        theorem t: { N > 0 } emit é { true | é } by Spec";
    let mut client = Client::start(command(&["lsp"]));
    let offer = client.request("initialize", json!({}));
    let names = &offer["capabilities"]["semanticTokensProvider"]["legend"]["tokenTypes"];
    client.open_as("untitled:1", text);
    let data: Vec<usize> =
        serde_json::from_value(client.ask("semanticTokens/full", "t")["data"].take()).unwrap();
    let (mut line, mut column, mut coloured) = (0, 0, Vec::new());
    for token in data.chunks(5) {
        line += token[0];
        column = if token[0] == 0 { column + token[1] } else { token[1] };
        let units: Vec<u16> =
            text.lines().nth(line).unwrap().encode_utf16().skip(column).take(token[2]).collect();
        coloured.push(format!(
            "{}={}",
            String::from_utf16(&units).unwrap(),
            names[token[3]].as_str().unwrap()
        ));
    }
    let expected = "/* 😀=comment  */=comment events=keyword é=event \
        const=keyword N=enumMember int=type // note=comment \
        theorem=keyword t=function N=enumMember 0=number emit=keyword é=event true=keyword é=event \
        by=keyword Spec=macro";
    assert_eq!(coloured.join(" "), expected);
}

#[test]
fn imported_names_are_known_and_a_saved_import_is_read_again() {
    let folder = tempfile::tempdir().unwrap();
    let imported = write(&folder, "week 1/shared.hoare", "var x: int\npred Big = x > 9");
    let uri = |path: &str| format!("file://{}", path.replace(' ', "%20"));
    let mut client = Client::open("");
    let text =
        "import numbers import \"shared.hoare\" theorem t: { Big } skip { max(x, 0) > 5 } by Spec";
    client.open_as(&uri(&imported.replace("shared", "own")), text);
    assert_eq!(client.diagnostics(), json!([]));
    let target = client.ask("definition", "Big");
    assert!(target["uri"].as_str().unwrap().ends_with("/week%201/shared.hoare"));
    assert_eq!(target["range"]["start"], json!({ "line": 1, "character": 5 }));
    assert!(
        client.hover("Big").contains("pred Big = x > 9")
            && client.hover("max").contains("fun max(a, b: int)")
    );
    assert!(each(&client.ask("completion", "Big"), "label").contains(&"gcd".into()));
    assert_eq!(each(&client.ask("documentSymbol", "t"), "name"), ["t"]);

    write(&folder, "week 1/shared.hoare", "var x: int\npred Big = x > 1");
    client.heard.clear();
    client.notify("textDocument/didSave", json!({ "textDocument": { "uri": uri(&imported) } }));
    assert_eq!(client.codes(), ["implication"]);
}
