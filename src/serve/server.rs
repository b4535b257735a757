//! The HTTP server and its scheduler, started and stopped together.

use std::{
    io,
    net::{SocketAddr, TcpListener},
    sync::{Arc, mpsc},
    thread::{self, JoinHandle},
    time::Duration,
};

use actix_web::{HttpServer, dev::ServerHandle, middleware::from_fn, rt::System, web::Data};
use anyhow::{Context, anyhow};

use crate::{
    exchange::imports::watch,
    platform::{
        clock::Clock,
        settings::Settings,
        tls::{self, Https},
    },
    rules::accounts::access::Actor,
    serve::{api, ews, http, revoked, scheduler::Scheduler, web},
    storage::accounts::provider::Provider,
    workflow::{accounts::factor_keys, action::App, operations},
};

/// How long the rest of a refused body is read and discarded. Many clients look for the reply only
/// once they have sent everything, and would otherwise see a broken connection in place of the reason.
const LINGER: Duration = Duration::from_secs(120);

/// Further ones wait to be accepted.
const MOST_CONNECTIONS: usize = 2000;
/// They only move bytes. All real work is done on other threads.
const MOST_WORKERS: usize = 4;
/// How long the requests in hand have to finish. systemd waits 90 seconds.
const SHUTDOWN_SECONDS: u64 = 80;

/// A running Fuelcase. Dropping it finishes the requests in hand, then stops it.
pub struct Server {
    address: SocketAddr,
    scheduler: Arc<Scheduler>,
    handle: ServerHandle,
    thread: Option<JoinHandle<anyhow::Result<()>>>,
}

impl Server {
    /// Migrates the database, then serves on threads of its own.
    pub fn start(settings: Settings, clock: Clock) -> anyhow::Result<Self> {
        Bound::new(settings, clock)?.serve(Signals::Ignore)
    }

    /// Where it listens, which tells the port when the settings asked for port 0.
    pub fn address(&self) -> SocketAddr {
        self.address
    }

    /// Does now what the scheduler would do on its next beat, and returns when that is done.
    pub fn catch_up(&self) -> anyhow::Result<()> {
        Ok(self.scheduler.catch_up()?)
    }

    /// Blocks until a signal has stopped the server.
    pub(crate) fn wait(&mut self) -> anyhow::Result<()> {
        self.thread
            .take()
            .map_or(Ok(()), |thread| thread.join().map_err(|_| anyhow!("the server's thread panicked"))?)
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        // The order to stop is sent at once; the future only waits for it, as joining does.
        drop(self.handle.stop(true));
        if let Err(error) = self.wait() {
            tracing::error!("{error:#}");
        }
    }
}

#[derive(PartialEq, Eq)]
pub enum Signals {
    Obey,
    Ignore,
}

/// An open installation that has its port, and does not answer on it yet.
pub struct Bound {
    pub app: Arc<App>,
    pub scheduler: Arc<Scheduler>,
    listener: TcpListener,
    tls: Option<Https>,
    signer: Option<ews::Signer>,
    provider: Option<Provider>,
}

impl Bound {
    pub fn new(mut settings: Settings, clock: Clock) -> anyhow::Result<Self> {
        let (tls, signer) = (tls::config(&settings)?, ews::Signer::load(&settings)?);
        watch::options(&settings)?;
        let listener = TcpListener::bind(&settings.listen).with_context(|| {
            format!("cannot listen on {}; choose another address with FUELCASE_LISTEN", settings.listen)
        })?;
        settings.listen = listener.local_addr()?.to_string();
        let provider = Provider::new(&settings)?;
        let app = Arc::new(operations::open(settings, clock)?);
        app.vault.sweep().context("cannot clear abandoned uploads")?;
        // Trouble with the key must not keep prices from being taken.
        factor_keys::encrypt_all(&app).unwrap_or_else(|error| error.log());
        if let Some(warning) = app.read(&Actor::Operator, factor_keys::warning)? {
            tracing::warn!("{warning}");
        }
        Ok(Self { scheduler: Arc::new(Scheduler::new(Arc::clone(&app))?), app, listener, tls, signer, provider })
    }

    pub fn serve(self, signals: Signals) -> anyhow::Result<Server> {
        let (address, scheduler) = (self.listener.local_addr()?, Arc::clone(&self.scheduler));
        let (started, handle) = mpsc::channel();
        let thread = thread::spawn(move || System::new().block_on(self.run(signals, started)));
        match handle.recv() {
            Ok(handle) => Ok(Server { address, scheduler, handle, thread: Some(thread) }),
            Err(_) => {
                Err(thread.join().ok().and_then(Result::err).unwrap_or_else(|| anyhow!("the server did not start")))
            }
        }
    }

    async fn run(self, signals: Signals, started: mpsc::Sender<ServerHandle>) -> anyhow::Result<()> {
        let mut heartbeat = self.scheduler.start_heartbeat().await?;
        let scheduler = Data::from(Arc::clone(&self.scheduler));
        let (app, signer, provider) = (Data::from(self.app), Data::new(self.signer), Data::new(self.provider));
        let (tls, revocations) = self.tls.map(|https| (https.config, https.revocations)).unzip();
        let revocations = Data::new(revocations.flatten());
        let gates = Data::new(http::Gates::default());
        let counter = Data::new(api::Counter::default());
        let workers = thread::available_parallelism().map_or(2, usize::from).min(MOST_WORKERS);
        let mut server = HttpServer::new(move || {
            actix_web::App::new()
                .app_data(app.clone())
                .app_data(scheduler.clone())
                .app_data(signer.clone())
                .app_data(provider.clone())
                .app_data(gates.clone())
                .app_data(counter.clone())
                .app_data(revocations.clone())
                .wrap(from_fn(revoked::turn_away))
                .wrap(http::security_headers(&app.settings))
                .wrap(from_fn(http::log_request))
                .configure(api::routes)
                .configure(ews::routes)
                .configure(web::routes)
        })
        .workers(workers)
        .max_connections(MOST_CONNECTIONS / workers)
        .client_disconnect_timeout(LINGER)
        .shutdown_timeout(SHUTDOWN_SECONDS)
        .disable_signals();
        if signals == Signals::Obey {
            server = server.shutdown_signal(told_to_stop()?);
        }
        let server = match tls {
            Some(config) => server.on_connect(tls::note_certificate).listen_rustls_0_23(self.listener, config)?.run(),
            None => server.listen(self.listener)?.run(),
        };
        started.send(server.handle())?;
        server.await?;
        self.scheduler.stop_mail();
        Ok(heartbeat.shutdown().await?)
    }
}

/// Ends at Ctrl-C or SIGTERM. actix's own handler would drop the requests in hand at Ctrl-C.
#[cfg(unix)]
fn told_to_stop() -> io::Result<impl Future<Output = ()>> {
    use tokio::signal::unix::{SignalKind, signal};
    let (mut interrupt, mut terminate) = (signal(SignalKind::interrupt())?, signal(SignalKind::terminate())?);
    Ok(async move {
        tokio::select! {
            _ = interrupt.recv() => {}
            _ = terminate.recv() => {}
        }
        tracing::info!("stopping, once the requests in hand are finished");
    })
}

#[cfg(not(unix))]
fn told_to_stop() -> io::Result<impl Future<Output = ()>> {
    let mut interrupt = tokio::signal::windows::ctrl_c()?;
    Ok(async move { interrupt.recv().await.unwrap_or_default() })
}
