//! An editor for `plc lsp`. It reads and writes the protocol's bytes itself, and shares no code with the server.

use std::collections::HashMap;
use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, ChildStdout, Stdio};

use serde_json::{Value, json};

use crate::process::limit_time;
use crate::scratch::Scratch;

pub(super) struct Client {
    pub scratch: Scratch,
    server: Child,
    output: BufReader<ChildStdout>,
    /// The folder of the workspace, with a slash at its end.
    pub root: String,
    /// The version and the text of each open file, by its name in a URI.
    documents: HashMap<String, (i64, String)>,
    /// The latest `publishDiagnostics` for each name.
    published: HashMap<String, Value>,
    requests: i64,
}

impl Client {
    /// The server, before any message.
    pub(super) fn spawn(scratch: Scratch, options: &[&str]) -> Client {
        let mut command = scratch.plc_command(&[&["lsp"], options].concat());
        let mut server =
            limit_time(&mut command).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let output = BufReader::new(server.stdout.take().unwrap());
        let (root, (documents, published)) =
            (format!("file://{}/", scratch.folder().display()), Default::default());
        Client { scratch, server, output, root, documents, published, requests: 0 }
    }

    pub(super) fn start(files: &[(&str, &str)], options: &[&str]) -> Client {
        let mut client = Client::spawn(Scratch::with(files), options);
        client.initialize(json!({}));
        client
    }

    pub(super) fn initialize(&mut self, capabilities: Value) {
        let answer = self.request("initialize", json!({"rootUri": self.root, "capabilities": capabilities}));
        assert_eq!(answer["capabilities"]["positionEncoding"], "utf-16");
        self.notify("initialized", json!({}));
    }

    pub(super) fn send_bytes(&mut self, body: &str) {
        write!(self.server.stdin.as_ref().unwrap(), "Content-Length: {}\r\n\r\n{body}", body.len()).unwrap();
    }

    pub(super) fn notify(&mut self, method: &str, params: Value) {
        self.send_bytes(&json!({"jsonrpc": "2.0", "method": method, "params": params}).to_string());
    }

    /// Returns its number.
    pub(super) fn send(&mut self, method: &str, params: Value) -> i64 {
        self.requests += 1;
        self.send_bytes(
            &json!({"jsonrpc": "2.0", "id": self.requests, "method": method, "params": params}).to_string(),
        );
        self.requests
    }

    fn receive(&mut self) -> Value {
        let mut header = String::new();
        while !header.ends_with("\r\n\r\n") {
            assert!(self.output.read_line(&mut header).unwrap() > 0, "the server has ended");
        }
        let length =
            header.strip_prefix("Content-Length: ").unwrap_or_else(|| panic!("stray output: {header}"));
        let mut body = vec![0; length.trim().parse().unwrap()];
        self.output.read_exact(&mut body).unwrap();
        let message: Value = serde_json::from_slice(&body).unwrap();
        if message["method"] == "textDocument/publishDiagnostics" {
            self.published.insert(self.name(&message["params"]["uri"]), message["params"].clone());
        }
        message
    }

    pub(super) fn response(&mut self, id: i64) -> Value {
        std::iter::repeat_with(|| self.receive()).find(|message| message["id"] == id).unwrap()
    }

    #[track_caller]
    pub(super) fn request(&mut self, method: &str, params: Value) -> Value {
        let id = self.send(method, params);
        let response = self.response(id);
        response.get("result").unwrap_or_else(|| panic!("{method} gave {response}")).clone()
    }

    pub(super) fn error_of(&mut self, method: &str, params: Value) -> Value {
        let id = self.send(method, params);
        self.response(id)["error"]["code"].clone()
    }

    pub(super) fn uri(&self, name: &str) -> String {
        if name.contains(':') { name.to_owned() } else { format!("{}{name}", self.root) }
    }

    fn name(&self, uri: &Value) -> String {
        uri.as_str().unwrap().trim_start_matches(&self.root).to_owned()
    }

    pub(super) fn open(&mut self, name: &str) {
        self.type_in(name, &self.scratch.read(name));
    }

    /// Opens the file with this text, or changes its text to this.
    pub(super) fn type_in(&mut self, name: &str, text: &str) {
        if self.documents.contains_key(name) {
            return self.change(name, json!([{"text": text}]), text);
        }
        self.documents.insert(name.to_owned(), (1, text.to_owned()));
        let document = json!({"uri": self.uri(name), "languageId": "prolog", "version": 1, "text": text});
        self.notify("textDocument/didOpen", json!({"textDocument": document}));
    }

    /// `text` is what the changes should give.
    pub(super) fn change(&mut self, name: &str, changes: Value, text: &str) {
        let version = self.documents[name].0 + 1;
        self.documents.insert(name.to_owned(), (version, text.to_owned()));
        let document = json!({"uri": self.uri(name), "version": version});
        self.notify("textDocument/didChange", json!({"textDocument": document, "contentChanges": changes}));
    }

    pub(super) fn close(&mut self, name: &str) {
        self.documents.remove(name);
        self.published.remove(name);
        self.notify("textDocument/didClose", json!({"textDocument": {"uri": self.uri(name)}}));
    }

    /// The parameters for a place, given as some text of the file with `‸` at the cursor.
    pub(super) fn place(&self, name: &str, marked: &str) -> Value {
        let text = &self.documents[name].1;
        let start =
            text.find(&marked.replace('‸', "")).unwrap_or_else(|| panic!("{marked} is not in {name}"));
        let before = text[..start + marked.find('‸').unwrap()].replace("\r\n", "\n");
        let lines: Vec<&str> = before.split(['\n', '\r']).collect();
        let position =
            json!({"line": lines.len() - 1, "character": lines[lines.len() - 1].encode_utf16().count()});
        json!({"textDocument": {"uri": self.uri(name)}, "position": position, "context": {"includeDeclaration": true, "triggerKind": 1}})
    }

    #[track_caller]
    pub(super) fn ask(&mut self, method: &str, name: &str, marked: &str) -> Value {
        self.request(&format!("textDocument/{method}"), self.place(name, marked))
    }

    /// For a request whose answer is locations, each as `name line:from-to`.
    #[track_caller]
    pub(super) fn places(&mut self, method: &str, name: &str, marked: &str) -> Vec<String> {
        let answer = self.ask(method, name, marked);
        let places = answer.as_array().into_iter().flatten();
        places.map(|place| format!("{} {}", self.name(&place["uri"]), range(&place["range"]))).collect()
    }

    #[track_caller]
    pub(super) fn hover(&mut self, name: &str, marked: &str) -> String {
        self.ask("hover", name, marked)["contents"]["value"].as_str().unwrap_or_default().to_owned()
    }

    #[track_caller]
    pub(super) fn completions(&mut self, name: &str, marked: &str) -> Vec<String> {
        texts(&self.ask("completion", name, marked)["items"], "label")
    }

    /// Waits, without asking anything, until the problems of the present text are these, each as `line:from-to code`.
    #[track_caller]
    pub(super) fn expect_problems(&mut self, name: &str, expected: &[&str]) {
        let version = self.documents.get(name).map(|document| document.0);
        while self.published.get(name).is_none_or(|news| news["version"].as_i64() != version) {
            self.receive();
        }
        assert_eq!(self.problems(name), expected, "{}", self.published[name]);
    }

    /// Those that have been published so far.
    pub(super) fn problems(&self, name: &str) -> Vec<String> {
        let problems = self.published.get(name).and_then(|news| news["diagnostics"].as_array());
        let describe = |each: &Value| format!("{} {}", range(&each["range"]), each["code"].as_str().unwrap());
        problems.into_iter().flatten().map(describe).collect()
    }

    pub(super) fn messages(&self, name: &str) -> String {
        texts(&self.published[name]["diagnostics"], "message").join("\n")
    }

    /// The names in the outline of a file. Its diagnostics are current afterwards.
    pub(super) fn outline(&mut self, name: &str) -> Vec<String> {
        texts(
            &self.request("textDocument/documentSymbol", json!({"textDocument": {"uri": self.uri(name)}})),
            "name",
        )
    }

    /// Sends `exit`, and returns the status.
    pub(super) fn exit(mut self) -> Option<i32> {
        self.notify("exit", Value::Null);
        self.server.wait().unwrap().code()
    }
}

impl Drop for Client {
    /// The end of its input ends the server.
    fn drop(&mut self) {
        drop(self.server.stdin.take());
        _ = self.server.wait();
    }
}

pub(super) fn texts(list: &Value, field: &str) -> Vec<String> {
    list.as_array().into_iter().flatten().map(|each| each[field].as_str().unwrap().to_owned()).collect()
}

pub(super) fn range(range: &Value) -> String {
    let (start, end) = (&range["start"], &range["end"]);
    let end_line = if end["line"] == start["line"] { String::new() } else { format!("{}:", end["line"]) };
    format!("{}:{}-{end_line}{}", start["line"], start["character"], end["character"])
}
