//! A small editor that talks to the real `gassert lsp` over its standard input and output.

use std::{
    collections::HashMap,
    io::{BufRead, BufReader, Read, Write},
    process::{Child, ChildStdin, Command, Stdio},
    sync::mpsc::{self, Receiver},
    thread,
    time::{Duration, Instant},
};

use serde_json::{Value, json};

/// Only a server that hangs comes near this.
pub(crate) const PATIENCE: Duration = Duration::from_secs(120);

pub(crate) struct Client {
    pub server: Child,
    /// What the server answered to `initialize`.
    pub capabilities: Value,
    /// What to answer to `workspace/configuration`.
    pub settings: Value,
    /// Every message from the server so far. Clear it in a long conversation.
    pub log: Vec<Value>,
    /// Requests of this method are logged and left unanswered.
    pub ignoring: &'static str,
    input: Option<ChildStdin>,
    output: Receiver<Value>,
    documents: HashMap<String, (i64, String)>,
    last_id: u64,
}

/// The capabilities of an editor that can do everything.
pub(crate) fn modern() -> Value {
    json!({
        "window": { "workDoneProgress": true },
        "workspace": {
            "applyEdit": true,
            "configuration": true,
            "workspaceEdit": { "documentChanges": true },
            "inlayHint": { "refreshSupport": true },
        },
        "textDocument": {
            "codeAction": { "codeActionLiteralSupport": { "codeActionKind": { "valueSet": [] } } },
            "hover": { "contentFormat": ["markdown", "plaintext"] },
            "rename": { "prepareSupport": true },
            "completion": { "completionItem": { "snippetSupport": true, "labelDetailsSupport": true } },
            "documentSymbol": { "hierarchicalDocumentSymbolSupport": true },
        },
    })
}

/// The capabilities of an editor that takes code actions, and declares nothing else.
pub(crate) fn actions_only() -> Value {
    json!({ "textDocument": { "codeAction": modern()["textDocument"]["codeAction"] } })
}

impl Client {
    /// A server that is ready, with a [`modern`] editor and the default settings.
    pub(crate) fn start() -> Client {
        Client::with_settings(json!({}))
    }

    pub(crate) fn with_settings(settings: Value) -> Client {
        Client::with(json!({ "capabilities": modern(), "initializationOptions": settings }))
    }

    /// A server that is ready after `initialize` with these parameters.
    pub(crate) fn with(parameters: Value) -> Client {
        let mut client = Client::spawn();
        client.capabilities = client.request("initialize", parameters)["capabilities"].take();
        client.notify("initialized", json!({}));
        client
    }

    /// A server that has not been told anything.
    pub(crate) fn spawn() -> Client {
        Client::spawn_from(Command::new(env!("CARGO_BIN_EXE_gassert")))
    }

    pub(crate) fn spawn_from(mut command: Command) -> Client {
        command.args(["lsp", "--stdio"]).stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut server = command.stderr(Stdio::null()).spawn().unwrap();
        let mut stdout = BufReader::new(server.stdout.take().unwrap());
        let (sender, output) = mpsc::channel();
        thread::spawn(move || while read(&mut stdout).is_some_and(|m| sender.send(m).is_ok()) {});
        Client {
            input: server.stdin.take(),
            server,
            output,
            capabilities: Value::Null,
            settings: Value::Null,
            log: Vec::new(),
            ignoring: "",
            documents: HashMap::new(),
            last_id: 0,
        }
    }

    pub(crate) fn write(&mut self, bytes: &[u8]) {
        self.input.as_mut().unwrap().write_all(bytes).unwrap();
    }

    pub(crate) fn write_body(&mut self, body: &[u8]) {
        self.write(&[format!("Content-Length: {}\r\n\r\n", body.len()).as_bytes(), body].concat());
    }

    pub(crate) fn send(&mut self, mut message: Value) {
        message["jsonrpc"] = json!("2.0");
        self.write_body(message.to_string().as_bytes());
    }

    pub(crate) fn hang_up(&mut self) {
        self.input = None;
    }

    pub(crate) fn notify(&mut self, method: &str, params: Value) {
        self.send(json!({ "method": method, "params": params }));
    }

    /// Sends a request without waiting, and returns its id.
    pub(crate) fn ask(&mut self, method: &str, params: Value) -> u64 {
        self.last_id += 1;
        self.send(json!({ "id": self.last_id, "method": method, "params": params }));
        self.last_id
    }

    pub(crate) fn response(&mut self, id: u64) -> Value {
        self.wait_for(|message| message["id"] == id && message["method"].is_null())
    }

    /// The result of a request that must succeed.
    pub(crate) fn request(&mut self, method: &str, params: Value) -> Value {
        let id = self.ask(method, params);
        let mut response = self.response(id);
        assert!(response["error"].is_null(), "{method}: {response}");
        response["result"].take()
    }

    /// The error of a request that must fail.
    pub(crate) fn error(&mut self, method: &str, params: Value) -> Value {
        let id = self.ask(method, params);
        let mut response = self.response(id);
        assert!(response["error"].is_object(), "{method}: {response}");
        response["error"].take()
    }

    /// The latest logged message that is `wanted`, or else the next one to come.
    pub(crate) fn wait_for(&mut self, wanted: impl Fn(&Value) -> bool) -> Value {
        if let Some(message) = self.log.iter().rfind(|message| wanted(message)) {
            return message.clone();
        }
        loop {
            let message = self.output.recv_timeout(PATIENCE).unwrap_or_else(|why| {
                panic!("{why}, after {:#?}", &self.log[self.log.len().saturating_sub(5)..])
            });
            self.serve(&message);
            let found = wanted(&message).then(|| message.clone());
            self.log.push(message);
            if let Some(message) = found {
                return message;
            }
        }
    }

    fn serve(&mut self, request: &Value) {
        let result = match request["method"].as_str() {
            Some(method) if request["id"].is_null() || method == self.ignoring => return,
            Some("workspace/configuration") => json!([self.settings]),
            Some("workspace/applyEdit") => {
                self.apply(&request["params"]["edit"]);
                json!({ "applied": true })
            }
            Some(_) => Value::Null,
            None => return,
        };
        self.send(json!({ "id": request["id"], "result": result }));
    }

    /// The parameters of the logged messages of one method.
    pub(crate) fn logged(&self, method: &str) -> Vec<&Value> {
        self.log.iter().filter(|m| m["method"] == method).map(|m| &m["params"]).collect()
    }

    pub(crate) fn exit_code(&mut self) -> Option<i32> {
        eventually("the server exits", || self.server.try_wait().unwrap()).code()
    }

    pub(crate) fn open(&mut self, uri: &str, text: &str) {
        self.open_as(uri, if uri.ends_with("scr") { "scribble" } else { "gassert" }, text);
    }

    pub(crate) fn open_as(&mut self, uri: &str, language: &str, text: &str) {
        self.documents.insert(uri.into(), (1, text.into()));
        let item = json!({ "uri": uri, "languageId": language, "version": 1, "text": text });
        self.notify("textDocument/didOpen", json!({ "textDocument": item }));
    }

    pub(crate) fn text(&self, uri: &str) -> &str {
        &self.documents[uri].1
    }

    pub(crate) fn version(&self, uri: &str) -> i64 {
        self.documents[uri].0
    }

    /// Sends changes as the protocol has them, each to the text that the one before it left.
    pub(crate) fn change(&mut self, uri: &str, changes: Vec<Value>) {
        for change in &changes {
            let range = match &change["range"] {
                Value::Null => 0..self.text(uri).len(),
                range => self.offset(uri, &range["start"])..self.offset(uri, &range["end"]),
            };
            let text = &mut self.documents.get_mut(uri).unwrap().1;
            text.replace_range(range, change["text"].as_str().unwrap());
        }
        self.documents.get_mut(uri).unwrap().0 += 1;
        let document = json!({ "uri": uri, "version": self.version(uri) });
        let params = json!({ "textDocument": document, "contentChanges": changes });
        self.notify("textDocument/didChange", params);
    }

    /// Replaces the first `old`.
    pub(crate) fn replace(&mut self, uri: &str, old: &str, new: &str) {
        self.change(uri, vec![json!({ "range": self.range(uri, old), "text": new })]);
    }

    /// Applies a workspace edit, which must be for the current version if it names one.
    pub(crate) fn apply(&mut self, edit: &Value) {
        for (uri, edits) in edit["changes"].as_object().into_iter().flatten() {
            self.apply_edits(uri, edits);
        }
        for change in edit["documentChanges"].as_array().into_iter().flatten() {
            let uri = change["textDocument"]["uri"].as_str().unwrap();
            assert_eq!(change["textDocument"]["version"], self.version(uri));
            self.apply_edits(uri, &change["edits"]);
        }
    }

    pub(crate) fn apply_edits(&mut self, uri: &str, edits: &Value) {
        let change = |edit: &Value| json!({ "range": edit["range"], "text": edit["newText"] });
        self.change(uri, edits.as_array().unwrap().iter().rev().map(change).collect());
    }

    /// Waits for the check of the current text to end, and returns its status.
    pub(crate) fn status(&mut self, uri: &str) -> Value {
        let version = self.version(uri);
        let mut message = self.wait_for(|message| {
            let status = &message["params"];
            message["method"] == "gassert/status"
                && (status["uri"] == uri && status["version"] == version)
                && status["state"] != "checking"
        });
        message["params"].take()
    }

    /// Waits for the check of the current text to end, and returns what it found.
    pub(crate) fn diagnostics(&mut self, uri: &str) -> Vec<Value> {
        self.status(uri);
        let all = self.logged("textDocument/publishDiagnostics");
        let last = all.iter().rfind(|published| published["uri"] == uri).unwrap();
        assert_eq!(last["version"], self.version(uri));
        last["diagnostics"].as_array().unwrap().clone()
    }

    pub(crate) fn fixes(&mut self, uri: &str, diagnostic: &Value) -> Vec<Value> {
        let context = json!({ "diagnostics": [diagnostic], "only": ["quickfix"] });
        let params = json!({ "textDocument": { "uri": uri }, "range": diagnostic["range"], "context": context });
        self.request("textDocument/codeAction", params).as_array().unwrap().clone()
    }

    /// The parameters that point at the start of the first `needle`.
    pub(crate) fn at(&self, uri: &str, needle: &str) -> Value {
        json!({ "textDocument": { "uri": uri }, "position": self.range(uri, needle)["start"] })
    }

    pub(crate) fn range(&self, uri: &str, needle: &str) -> Value {
        let start = self.text(uri).find(needle).unwrap_or_else(|| panic!("no `{needle}`"));
        json!({ "start": self.position(uri, start), "end": self.position(uri, start + needle.len()) })
    }

    pub(crate) fn slice(&self, uri: &str, range: &Value) -> &str {
        &self.text(uri)[self.offset(uri, &range["start"])..self.offset(uri, &range["end"])]
    }

    pub(crate) fn position(&self, uri: &str, offset: usize) -> Value {
        let text = self.text(uri);
        let starts = line_starts(text).take_while(|&start| start <= offset);
        let (line, start) = starts.enumerate().last().unwrap();
        let column: usize = text[start..offset].chars().map(|c| self.width(c)).sum();
        json!({ "line": line, "character": column })
    }

    fn offset(&self, uri: &str, position: &Value) -> usize {
        let (text, number) = (self.text(uri), |key: &str| position[key].as_u64().unwrap() as usize);
        let Some(mut offset) = line_starts(text).nth(number("line")) else { return text.len() };
        let mut column = 0;
        for c in text[offset..].chars().take_while(|c| !matches!(c, '\r' | '\n')) {
            column += self.width(c);
            offset += if column <= number("character") { c.len_utf8() } else { 0 };
        }
        offset
    }

    fn width(&self, c: char) -> usize {
        match self.capabilities["positionEncoding"].as_str() {
            Some("utf-8") => c.len_utf8(),
            Some("utf-32") => 1,
            _ => c.len_utf16(),
        }
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        let _ = self.server.kill();
        let _ = self.server.wait();
    }
}

pub(crate) fn eventually<T>(what: &str, mut look: impl FnMut() -> Option<T>) -> T {
    let start = Instant::now();
    loop {
        if let Some(found) = look() {
            return found;
        }
        assert!(start.elapsed() < PATIENCE, "waited in vain until {what}");
        thread::sleep(Duration::from_millis(10));
    }
}

fn line_starts(text: &str) -> impl Iterator<Item = usize> {
    let ends = text.match_indices(['\r', '\n']).filter(|(at, _)| !text[*at..].starts_with("\r\n"));
    std::iter::once(0).chain(ends.map(|(at, _)| at + 1))
}

/// Fails on anything in the output that is not a message.
fn read(output: &mut BufReader<impl Read>) -> Option<Value> {
    let mut header = String::new();
    output.read_line(&mut header).ok().filter(|&read| read > 0)?;
    let length: usize = header.strip_prefix("Content-Length: ").unwrap().trim().parse().unwrap();
    let mut body = vec![0; "\r\n".len() + length];
    output.read_exact(&mut body).ok()?;
    Some(serde_json::from_slice(&body).unwrap())
}
