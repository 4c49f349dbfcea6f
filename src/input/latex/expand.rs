//! Expands a paper's own macros, and follows `\input`.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::tokens::{Symbol, Token, lex, spelled};
use super::{MAX_NESTING, kinds, plain};
use crate::input::{Document, quoted};
use crate::{Error, Result};

const MAX_INPUT_DEPTH: usize = 16;
const MAX_INPUTS: usize = 5000;
/// Counts what is read from files and what macros give.
const MAX_TOKENS: usize = 10_000_000;

const INPUTS: &[&str] = &[
    "input",
    "include",
    "subfile",
    "@@input",
    "@input",
    "estinput",
    "expandableinput",
    "ExpandableInput",
    "primitiveinput",
];

/// Whether the command is one that `\fi` ends.
fn is_conditional(command: &str) -> bool {
    command.starts_with("if") && !["iff", "ifthenelse", "iftoggle", "ifbool"].contains(&command)
}

#[derive(Clone)]
struct Macro {
    parameters: usize,
    /// The default of an optional first argument.
    default: Option<Vec<Token>>,
    body: Vec<Token>,
}

struct Source {
    name: String,
    path: PathBuf,
    /// The file that inputs it.
    parent: Option<usize>,
}

/// A macro without arguments, whose body may be a number.
pub(super) struct Definition {
    pub(super) name: Token,
    pub(super) body: Vec<Token>,
}

#[derive(Default)]
pub(super) struct Expansion {
    pub(super) tokens: Vec<Token>,
    pub(super) definitions: Vec<Definition>,
    pub(super) warnings: Vec<String>,
    sources: Vec<Source>,
    /// What is still to be read, last token first.
    pending: Vec<Token>,
    macros: HashMap<Rc<str>, Rc<Macro>>,
    produced: usize,
    open_tables: usize,
    /// How many braces and conditionals are open. Inside one, a file may or may not end where it says.
    open_groups: usize,
}

impl Expansion {
    pub(super) fn of(document: &Document) -> Result<Self> {
        let mut expansion = Self::default();
        expansion.open(document, None)?;
        while let Some(token) = expansion.pending.pop() {
            expansion.step(token)?;
        }
        Ok(expansion)
    }

    pub(super) fn files(&self) -> Vec<String> {
        self.sources.iter().map(|source| source.name.clone()).collect()
    }

    pub(super) fn place(&self, token: &Token) -> String {
        format!("{}, line {}", self.sources[usize::from(token.file)].name, token.line)
    }

    pub(super) fn error(&self, token: &Token, problem: String) -> Error {
        Error::file(self.place(token), problem)
    }

    fn open(&mut self, document: &Document, parent: Option<usize>) -> Result<()> {
        let tokens = lex(&document.text, self.sources.len() as u16, true).take(MAX_TOKENS + 1).collect();
        self.sources.push(Source { name: document.place(None), path: document.path().into(), parent });
        self.warnings.extend(document.warning().filter(|_| parent.is_some()));
        self.push(tokens)
    }

    fn push(&mut self, tokens: Vec<Token>) -> Result<()> {
        self.produced += tokens.len();
        if let Some(token) = tokens.first().filter(|_| self.produced > MAX_TOKENS) {
            return Err(self.error(
                token,
                format!(
                    "with its inputs and macros, it passes the limit of {MAX_TOKENS} characters of LaTeX"
                ),
            ));
        }
        self.pending.extend(tokens.into_iter().rev());
        Ok(())
    }

    fn step(&mut self, token: Token) -> Result<()> {
        let is_conditional = is_conditional(token.command()) && token.command() != "iffalse";
        self.open_groups += usize::from(token.symbol == Symbol::Open || is_conditional);
        self.open_groups = self
            .open_groups
            .saturating_sub(usize::from(token.symbol == Symbol::Close || token.command() == "fi"));
        let Symbol::Command(name) = token.symbol.clone() else {
            self.tokens.push(token);
            return Ok(());
        };
        match &*name {
            "newcommand" | "renewcommand" | "providecommand" | "DeclareRobustCommand" => {
                self.new_command(&name)
            }
            "def" | "gdef" | "edef" | "xdef" => self.def(),
            "let" => self.alias(),
            "newenvironment" | "renewenvironment" => self.discard(3),
            "newcolumntype" => self.discard(2),
            "NewDocumentCommand" | "RenewDocumentCommand" => self.discard(3),
            "iffalse" => self.skip_branch(),
            "newif" => self.discard(1),
            "endinput" => self.skip_rest_of(token.file),
            "import" | "subimport" => {
                let path = self.path_argument() + "/" + &self.path_argument();
                return self.input(&token, &path);
            }
            _ if INPUTS.contains(&&*name) => {
                let path = self.path_argument();
                return self.input(&token, &path);
            }
            "begin" | "end" => self.environment(token),
            _ if let Some(definition) = self.macros.get(&name).cloned() => {
                return self.call(&token, &definition);
            }
            _ => self.tokens.push(token),
        }
        Ok(())
    }

    fn environment(&mut self, token: Token) {
        let name = self.argument();
        let (spelling, begins) = (spelled(&name), token.command() == "begin");
        if kinds::is_float(&spelling) || kinds::arguments(&spelling).is_some() {
            self.open_tables = if begins { self.open_tables + 1 } else { self.open_tables.saturating_sub(1) };
        }
        if spelling == "document" && !begins {
            self.skip_rest_of(token.file);
        }
        let brace = |symbol| Token { symbol, ..token.clone() };
        self.tokens.extend(
            [token.clone(), brace(Symbol::Open)].into_iter().chain(name).chain([brace(Symbol::Close)]),
        );
    }

    fn pop_if(&mut self, c: char) -> bool {
        self.pending.pop_if(|token| token.is(c)).is_some()
    }

    fn skip_rest_of(&mut self, file: u16) {
        while self.open_groups == 0 && self.pending.pop_if(|token| token.file == file).is_some() {}
    }

    /// The tokens up to the first outside braces that `ends` them, which is dropped.
    fn until(&mut self, ends: impl Fn(&Token) -> bool) -> Vec<Token> {
        let (mut tokens, mut depth) = (Vec::new(), 0);
        while let Some(token) = self.pending.pop().filter(|token| depth > 0 || !ends(token)) {
            depth += i32::from(token.symbol == Symbol::Open) - i32::from(token.symbol == Symbol::Close);
            tokens.push(token);
        }
        tokens
    }

    fn argument(&mut self) -> Vec<Token> {
        while self.pop_if(' ') {}
        match self.pending.pop() {
            Some(Token { symbol: Symbol::Open, .. }) => self.until(|token| token.symbol == Symbol::Close),
            token => token.into_iter().collect(),
        }
    }

    fn option(&mut self) -> Option<Vec<Token>> {
        while self.pop_if(' ') {}
        self.pop_if('[').then(|| self.until(|token| token.is(']')))
    }

    fn discard(&mut self, arguments: usize) {
        for _ in 0..arguments {
            while self.option().is_some() {}
            self.argument();
        }
    }

    fn skip_branch(&mut self) {
        let mut depth = 0;
        while let Some(token) = self.pending.pop() {
            match token.command() {
                "fi" | "else" if depth == 0 => break,
                "fi" => depth -= 1,
                name if is_conditional(name) => depth += 1,
                _ => {}
            }
        }
    }

    fn new_command(&mut self, how: &str) {
        self.pop_if('*');
        let name = self.argument().into_iter().find(|token| !token.command().is_empty());
        let parameters = self.option().and_then(|count| spelled(&count).parse().ok()).unwrap_or(0).min(9);
        let definition = Macro { parameters, default: self.option(), body: self.argument() };
        let Some(name) = name else { return };
        let is_known = self.macros.contains_key(name.command());
        if !(how == "providecommand" && is_known) {
            // What a paper renews without having defined is a setting of LaTeX's own.
            self.define(name, definition, how != "renewcommand" || is_known);
        }
    }

    fn def(&mut self) {
        let Some(name) = self.argument().pop() else { return };
        let pattern = spelled(&self.until(|token| token.symbol == Symbol::Open));
        let body = self.until(|token| token.symbol == Symbol::Close);
        if pattern.len() % 2 == 0 && "#1#2#3#4#5#6#7#8#9".starts_with(&pattern) {
            self.define(name, Macro { parameters: pattern.len() / 2, default: None, body }, true);
        }
    }

    fn alias(&mut self) {
        let name = self.argument().pop();
        while self.pop_if(' ') || self.pop_if('=') {}
        let (Some(name), Some(target)) = (name, self.pending.pop()) else { return };
        let definition = match self.macros.get(target.command()) {
            Some(definition) => Macro::clone(definition),
            None if INPUTS.contains(&target.command()) => {
                Macro { parameters: 0, default: None, body: vec![target] }
            }
            None => return,
        };
        self.produced += definition.body.len();
        if self.produced <= MAX_TOKENS {
            self.define(name, definition, false);
        }
    }

    fn define(&mut self, name: Token, definition: Macro, is_own: bool) {
        let Symbol::Command(key) = name.symbol.clone() else { return };
        // A macro that computes is left as an unknown command, since this is no TeX engine.
        let computes = definition.body.iter().map(Token::command).any(|command| {
            (command.starts_with("if")
                || command.contains('@')
                || ["csname", "expandafter"].contains(&command))
                && !INPUTS.contains(&command)
        });
        if computes
            || plain::is_built_in(&key)
            || definition.body.iter().any(|token| token.command() == &*key)
        {
            self.macros.remove(&key);
            return;
        }
        if is_own && definition.parameters == 0 {
            self.definitions.push(Definition { name, body: definition.body.clone() });
        }
        self.macros.insert(key, Rc::new(definition));
    }

    fn call(&mut self, token: &Token, definition: &Macro) -> Result<()> {
        if usize::from(token.depth) >= MAX_NESTING {
            let problem = format!(
                "`\\{}` expands past the limit of {MAX_NESTING} macros inside one another",
                token.command()
            );
            return Err(self.error(token, problem));
        }
        let mut arguments: Vec<Vec<Token>> = Vec::new();
        arguments.extend(
            definition.default.as_ref().map(|default| self.option().unwrap_or_else(|| default.clone())),
        );
        while arguments.len() < definition.parameters {
            arguments.push(self.argument());
        }
        let (mut tokens, mut body) = (Vec::new(), definition.body.iter());
        while let Some(next) = body.next().filter(|_| tokens.len() <= MAX_TOKENS) {
            let next =
                if next.is('#') { body.next().map(|after| (after, true)) } else { Some((next, false)) };
            let Some((next, is_parameter)) = next else { break };
            match next.symbol {
                Symbol::Char(digit @ '1'..='9') if is_parameter => {
                    tokens
                        .extend(arguments.get(digit as usize - '1' as usize).into_iter().flatten().cloned());
                }
                _ => tokens.push(Token { symbol: next.symbol.clone(), depth: token.depth + 1, ..*token }),
            }
        }
        self.produced += definition.body.len();
        self.push(tokens)
    }

    /// A path in braces or up to a space, with the macros in it expanded.
    fn path_argument(&mut self) -> String {
        while self.pop_if(' ') {}
        let mut tokens = match self.pending.last() {
            Some(Token { symbol: Symbol::Open, .. }) => self.argument(),
            _ => std::iter::from_fn(|| {
                self.pending.pop_if(|token| {
                    !token.is(' ') && token.symbol != Symbol::Close && token.command() != "\\"
                })
            })
            .collect(),
        };
        for _ in 0..MAX_INPUT_DEPTH {
            let expanded = tokens.iter().flat_map(|token| {
                self.macros
                    .get(token.command())
                    .map_or(std::slice::from_ref(token), |definition| &definition.body)
            });
            tokens = expanded.take(1000).cloned().collect();
        }
        spelled(&tokens).replace('"', "")
    }

    fn input(&mut self, token: &Token, name: &str) -> Result<()> {
        let file = usize::from(token.file);
        let folder = |source: usize| self.sources[source].path.parent().unwrap_or(Path::new(""));
        // LaTeX looks where it is run, which is usually beside the main file or just above it.
        // A folder named by a macro from elsewhere is taken to be one of those.
        let path = name.split('/').filter(|part| !part.starts_with('\\')).collect::<Vec<_>>().join("/");
        let found = [folder(0), folder(file), folder(0).parent().unwrap_or(Path::new("..")), Path::new("")]
            .into_iter()
            .flat_map(|folder| [folder.join(format!("{path}.tex")), folder.join(&path)])
            .find(|path| path.is_file());
        let Some(path) = found else {
            let problem = format!("the input {} is not found", quoted(name));
            if self.open_tables > 0 {
                return Err(self.error(token, format!("{problem}, and a table needs it")));
            }
            self.warnings.push(format!("{}: {problem}, so any table in it is not read", self.place(token)));
            return Ok(());
        };
        let chain: Vec<&Source> =
            std::iter::successors(Some(&self.sources[file]), |source| Some(&self.sources[source.parent?]))
                .collect();
        let real = path.canonicalize().ok();
        let problem = if chain.iter().any(|source| real.is_some() && source.path.canonicalize().ok() == real)
        {
            format!("{} inputs itself, in a cycle", quoted(name))
        } else if chain.len() > MAX_INPUT_DEPTH {
            format!("inputs are nested past the limit of {MAX_INPUT_DEPTH} deep")
        } else if self.sources.len() > MAX_INPUTS {
            format!("it passes the limit of {MAX_INPUTS} inputs")
        } else {
            return self.open(&Document::read(&path)?, Some(file));
        };
        Err(self.error(token, problem))
    }
}
