//! A route, together with its description.

use std::rc::Rc;

use actix_web::{
    FromRequest, Handler, HttpMessage, HttpRequest, HttpResponse, Route,
    body::BoxBody,
    dev::{Payload, ServiceRequest},
    http::{Method, StatusCode},
    middleware::{Next, from_fn},
    web,
};
use futures_util::future::LocalBoxFuture;
use utoipa::ToSchema;

use super::{
    call::{Oath, Reply},
    parameters::{CURSOR, DRY_RUN, LIMIT, Parameter, VERSION},
    shape::{self, Shape},
};
use crate::{rules::accounts::access::Permission, sheet::FileFormat, workflow::changes::what_if::Impact};

pub const PREFIX: &str = "/api/v1";
pub const JSON: &str = "application/json";

pub struct Endpoint {
    pub method: Method,
    pub path: String,
    pub route: Route,
    pub summary: &'static str,
    pub detail: &'static str,
    /// `None` if it is public. This only describes: the workflow enforces it, for the pages too.
    pub permission: Option<Permission>,
    pub query: Vec<Parameter>,
    /// By media type.
    pub body: Vec<(&'static str, Shape)>,
    pub reply: Vec<(&'static str, Shape)>,
    /// Beyond those that follow from the rest of the description.
    pub refusals: Vec<StatusCode>,
}

macro_rules! methods {
    ($($name:ident = $method:ident),+) => {$(
        /// An endpoint under [`PREFIX`], for any role until said otherwise.
        pub fn $name<A: FromRequest + 'static>(
            path: &str,
            handler: impl Handler<A, Output = Reply>,
            summary: &'static str,
        ) -> Endpoint {
            Endpoint::new(Method::$method, path, boxed(handler), summary)
        }
    )+};
}

/// Of one type, so that actix's machinery is compiled once and not for each endpoint.
type BoxedHandler = Rc<dyn Fn(HttpRequest, Payload) -> LocalBoxFuture<'static, actix_web::Result<HttpResponse>>>;

fn boxed<A: FromRequest + 'static>(handler: impl Handler<A, Output = Reply>) -> BoxedHandler {
    Rc::new(move |http, mut payload| {
        let (handler, arguments) = (handler.clone(), A::from_request(&http, &mut payload));
        Box::pin(async move { Ok(handler.call(arguments.await.map_err(Into::into)?).await?) })
    })
}

methods!(get = GET, post = POST, put = PUT, delete = DELETE);

impl Endpoint {
    fn new(method: Method, path: &str, handler: BoxedHandler, summary: &'static str) -> Self {
        let route =
            web::method(method.clone()).to(move |http, payload: web::Payload| handler(http, payload.into_inner()));
        Self {
            method,
            path: format!("{PREFIX}{path}"),
            route,
            summary,
            detail: "",
            permission: Some(Permission::Read),
            query: Vec::new(),
            body: Vec::new(),
            reply: Vec::new(),
            refusals: Vec::new(),
        }
    }

    pub fn unversioned(self) -> Self {
        Self { path: self.path.replacen(PREFIX, "", 1), ..self }
    }

    pub fn detail(self, detail: &'static str) -> Self {
        Self { detail, ..self }
    }

    pub fn needs(mut self, permission: Permission) -> Self {
        // Told by its permission, so that `attest_by_api` covers a new kind of claim too.
        if self.method == Method::POST && matches!(permission, Permission::Attest | Permission::AttestCosts) {
            self.route = self.route.wrap(from_fn(|request: ServiceRequest, next: Next<BoxBody>| {
                request.extensions_mut().insert(Oath);
                async move { next.call(request).await }
            }));
        }
        Self { permission: Some(permission), ..self }
    }

    pub fn public(self) -> Self {
        Self { permission: None, ..self }
    }

    pub fn query(mut self, parameters: &[Parameter]) -> Self {
        self.query.extend(parameters);
        self
    }

    /// Acts on a claim, at the version that the caller last read.
    pub fn versioned(self) -> Self {
        self.query(&[VERSION])
    }

    pub fn takes<T: ToSchema>(self) -> Self {
        self.takes_as(JSON, shape::of::<T>)
    }

    pub fn takes_parts(self, parts: Shape) -> Self {
        self.takes_as("multipart/form-data", parts)
    }

    pub fn takes_as(mut self, media_type: &'static str, shape: Shape) -> Self {
        self.body.push((media_type, shape));
        self
    }

    pub fn gives<T: ToSchema>(self) -> Self {
        self.gives_as(JSON, shape::of::<T>)
    }

    /// A list that always fits on one page.
    pub fn lists<T: ToSchema>(self) -> Self {
        self.gives_as(JSON, shape::page::<T>)
    }

    pub fn pages<T: ToSchema>(self) -> Self {
        self.lists::<T>().query(&[CURSOR, LIMIT])
    }

    /// The replies of [`Call::correct`](super::call::Call::correct).
    pub fn gives_or_previews<T: ToSchema>(self) -> Self {
        self.gives_as(JSON, shape::either::<T, Impact>).query(&[DRY_RUN])
    }

    pub fn gives_file(self, media_type: &'static str) -> Self {
        self.gives_as(media_type, shape::bytes)
    }

    pub fn gives_sheet(self) -> Self {
        FileFormat::ALL.iter().fold(self, |endpoint, format| endpoint.gives_file(format.content_type()))
    }

    pub fn gives_as(mut self, media_type: &'static str, shape: Shape) -> Self {
        self.reply.push((media_type, shape));
        self
    }

    pub fn or(mut self, refusal: StatusCode) -> Self {
        self.refusals.push(refusal);
        self
    }
}
