//! A user of the pages: it keeps cookies, fills in the forms it is shown, and runs no script.

use itertools::Itertools;
use reqwest::{
    blocking::{RequestBuilder, multipart},
    redirect::Policy,
};
use scraper::{ElementRef, Html, Selector};

use super::{Client, Reply, World};

pub const PASSWORD: &str = "seven invented herons";

#[derive(Clone)]
pub struct Browser {
    base: String,
    http: reqwest::blocking::Client,
}

/// Where a request ended up, after its redirects.
pub struct Page {
    pub path: String,
    pub reply: Reply,
    html: Html,
    browser: Browser,
}

#[derive(Clone)]
pub struct Form {
    action: String,
    /// Every control, also those that send nothing as they stand.
    names: Vec<String>,
    fields: Vec<(String, String)>,
    files: Option<Vec<(String, String, Vec<u8>)>>,
    headers: Vec<(&'static str, &'static str)>,
    browser: Browser,
}

impl World {
    pub fn visitor(&self) -> Browser {
        Browser::new(&self.url(""))
    }

    /// The path of the link in the latest mail to `email` that sets a password.
    pub fn password_link(&self, email: &str) -> String {
        let mail = self.mail_to(email);
        let words = mail.iter().flat_map(|(_, body)| body.split_whitespace());
        let link = words.rev().find(|word| word.contains("/password/")).expect("no link was mailed");
        link.strip_prefix(&self.url("")).unwrap().to_owned()
    }

    pub fn reset_link(&self, email: &str) -> String {
        self.visitor().get("/reset").form("/reset").set("email", email).send().ok();
        self.password_link(email)
    }

    /// Signs `user` in, by giving them [`PASSWORD`]. That ends their other sign-ins.
    pub fn browser(&self, user: &Client) -> Browser {
        let (browser, link) = (self.visitor(), self.reset_link(&user.email));
        assert_eq!(browser.get(&link).form(&link).set("password", PASSWORD).send().ok().path, "/");
        browser
    }
}

impl Browser {
    pub fn new(base: &str) -> Self {
        let http = World::http().cookie_store(true).redirect(Policy::none()).build().unwrap();
        Self { base: base.to_owned(), http }
    }

    /// Refuses anything but a path, so that no link or redirect leads a test off its own server.
    #[track_caller]
    fn url(&self, path: &str) -> String {
        assert!(path.starts_with('/') && !path.starts_with("//"), "{path} is not on this site");
        format!("{}{path}", self.base)
    }

    pub fn get(&self, path: &str) -> Page {
        self.follow(path, Reply::to(self.http.get(self.url(path))))
    }

    /// A request with this browser's cookies, whose redirect is not followed.
    pub fn request(&self, method: reqwest::Method, path: &str) -> RequestBuilder {
        self.http.request(method, self.url(path))
    }

    fn follow(&self, path: &str, reply: Reply) -> Page {
        if reply.status == 303 {
            return self.get(reply.header("location"));
        }
        let markup = if reply.header("content-type").starts_with("text/html") { reply.text() } else { String::new() };
        Page { path: path.to_owned(), html: Html::parse_document(&markup), reply, browser: self.clone() }
    }

    pub fn sign_in(&self, email: &str, password: &str) -> Page {
        self.get("/sign-in").form("/sign-in").set("email", email).set("password", password).send()
    }

    pub fn is_signed_in(&self) -> bool {
        self.get("/account").ok().path == "/account"
    }

    /// Presses Revoke on the row that holds `words`, on the account or user page at `path`.
    pub fn revoke(&self, path: &str, words: &str) {
        let page = self.get(path).ok();
        let row = page.rows("Sign-ins and tokens").iter().position(|row| row.concat().contains(words)).unwrap();
        let credential = &page.attributes("button[name=credential]", "value")[row];
        page.form(&format!("{path}/revoke")).set("credential", credential).send().ok();
    }

    /// Makes a token on the account page.
    pub fn api(&self, label: &str) -> Client {
        let page = self.get("/account").form("/account/tokens").set("label", label).send().ok();
        let token = page.texts("#secret").remove(0);
        Client { email: String::new(), token, base: self.base.clone(), http: World::http().build().unwrap() }
    }
}

fn within<'a>(element: ElementRef<'a>, css: &str) -> Vec<ElementRef<'a>> {
    element.select(&Selector::parse(css).unwrap()).collect()
}

fn words(element: ElementRef) -> String {
    element.text().collect::<String>().split_whitespace().join(" ")
}

/// What a browser sends for a control that nobody has touched.
fn sent_by(control: ElementRef) -> Option<String> {
    let value = control.attr("value").unwrap_or_default().to_owned();
    match (control.value().name(), control.attr("type")) {
        ("button", _) | (_, Some("file")) => None,
        ("textarea", _) => Some(control.text().collect()),
        ("select", _) => {
            let chosen = [within(control, "[selected]"), within(control, "option")].concat();
            chosen.first()?.attr("value").map(str::to_owned)
        }
        (_, Some("checkbox" | "radio")) => control.attr("checked").map(|_| value),
        _ => Some(value),
    }
}

impl Page {
    #[track_caller]
    pub fn status(self, status: u16) -> Self {
        assert_eq!(self.reply.status, status, "{}: {}", self.path, self.text());
        self
    }

    #[track_caller]
    pub fn ok(self) -> Self {
        self.status(200)
    }

    #[track_caller]
    pub fn says(self, words: &str) -> Self {
        assert!(self.text().contains(words), "{} does not say “{words}”: {}", self.path, self.text());
        self
    }

    pub fn text(&self) -> String {
        self.texts("main").concat()
    }

    pub fn texts(&self, css: &str) -> Vec<String> {
        within(self.html.root_element(), css).into_iter().map(words).collect()
    }

    pub fn attributes(&self, css: &str, name: &str) -> Vec<String> {
        within(self.html.root_element(), css).into_iter().filter_map(|it| it.attr(name)).map(str::to_owned).collect()
    }

    /// The cells of each row of the table with this label.
    pub fn rows(&self, label: &str) -> Vec<Vec<String>> {
        let rows = within(self.html.root_element(), &format!("[aria-label='{label}'] tbody tr"));
        rows.into_iter().map(|row| within(row, "th, td").into_iter().map(words).collect()).collect()
    }

    /// The form that posts to `path`, whatever its query.
    #[track_caller]
    pub fn form(&self, path: &str) -> Form {
        let css = format!("form[method=post][action='{path}'], form[method=post][action^='{path}?']");
        let Some(form) = within(self.html.root_element(), &css).pop() else {
            panic!("{} has no form for {path}: {}", self.path, self.text())
        };
        let controls = within(form, "[name]");
        let name = |control: &ElementRef| control.attr("name").unwrap().to_owned();
        Form {
            action: form.attr("action").unwrap().to_owned(),
            names: controls.iter().map(name).collect(),
            fields: controls.iter().filter_map(|it| Some((name(it), sent_by(*it)?))).collect(),
            files: form.attr("enctype").map(|_| Vec::new()),
            headers: Vec::new(),
            browser: self.browser.clone(),
        }
    }
}

impl Form {
    pub fn values(&self, name: &str) -> Vec<&str> {
        self.fields.iter().filter(|(it, _)| it == name).map(|(_, value)| value.as_str()).collect()
    }

    #[track_caller]
    pub fn value(&self, name: &str) -> &str {
        self.values(name).pop().unwrap_or_else(|| panic!("{} sends no {name}", self.action))
    }

    /// Types in a field, makes a choice, or presses a named button.
    #[track_caller]
    pub fn set(mut self, name: &str, value: &str) -> Self {
        assert!(self.names.iter().any(|it| it == name), "{} has no field {name}", self.action);
        self.fields.retain(|(it, _)| it != name);
        self.fields.push((name.to_owned(), value.to_owned()));
        self
    }

    pub fn fill(self, fields: &[(&str, &str)]) -> Self {
        fields.iter().fold(self, |form, (name, value)| form.set(name, value))
    }

    /// Chooses a file. It is sent after the fields.
    pub fn attach(mut self, field: &str, name: &str, bytes: impl Into<Vec<u8>>) -> Self {
        self.files.as_mut().expect("the form takes no file").push((field.to_owned(), name.to_owned(), bytes.into()));
        self
    }

    /// Sends it elsewhere, as a button with `formaction` does.
    pub fn to(self, action: &str) -> Self {
        Self { action: action.to_owned(), ..self }
    }

    pub fn header(mut self, name: &'static str, value: &'static str) -> Self {
        self.headers.push((name, value));
        self
    }

    fn with_body(&self, request: RequestBuilder) -> RequestBuilder {
        let Some(files) = self.files.clone() else { return request.form(&self.fields) };
        let texts = self.fields.iter().cloned().fold(multipart::Form::new(), |all, (name, text)| all.text(name, text));
        request.multipart(
            files.into_iter().fold(texts, |all, (field, name, bytes)| {
                all.part(field, multipart::Part::bytes(bytes).file_name(name))
            }),
        )
    }

    /// The reply itself, with no redirect followed.
    pub fn post(&self) -> Reply {
        let request = self.browser.http.post(self.browser.url(&self.action));
        Reply::to(self.with_body(self.headers.iter().fold(request, |it, (name, value)| it.header(*name, *value))))
    }

    pub fn send(&self) -> Page {
        self.browser.follow(&self.action, self.post())
    }
}
