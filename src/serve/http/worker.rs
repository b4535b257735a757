//! Blocking work, off the threads that serve connections.

use std::{any::Any, sync::Arc};

use actix_web::web;
use anyhow::Context;
use futures_util::{FutureExt, future::BoxFuture};

use super::gates::Gate;
use crate::{platform::error::Result, rules::accounts::access::Actor, workflow::action::App};

/// Works on behalf of one request's actor, and may outlive the request.
#[derive(Clone)]
pub struct Worker {
    pub(super) app: Arc<App>,
    pub(super) actor: Actor,
    pub(super) threads: Gate,
}

impl Worker {
    pub fn run<T, W>(&self, work: W) -> impl Future<Output = Result<T>> + use<T, W>
    where
        T: Send + 'static,
        W: FnOnce(&App, &Actor) -> Result<T> + Send + 'static,
    {
        let done = self.clone().run_boxed(Box::new(move |app, actor| Ok(Box::new(work(app, actor)?))));
        done.map(|value| Ok(*value?.downcast().ok().context("a worker's result changed its type")?))
    }

    /// Not generic, so that the machinery of a task is compiled once and not for each caller.
    fn run_boxed(self, work: Work) -> BoxFuture<'static, Result<Box<dyn Any + Send>>> {
        Box::pin(async move {
            let thread = self.threads.enter().await?;
            let work = move || {
                let _thread = thread;
                work(&self.app, &self.actor)
            };
            web::block(work).await.context("a worker thread was lost")?
        })
    }
}

type Work = Box<dyn FnOnce(&App, &Actor) -> Result<Box<dyn Any + Send>> + Send>;
