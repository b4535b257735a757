//! The OpenID Connect provider: the code flow, with PKCE.
//!
//! Its addresses and keys are fetched for each step. So it may be down at start-up, or change its keys at any time.

use std::{io, time::Duration};

use anyhow::{Context, ensure};
use futures_util::future::LocalBoxFuture;
use openidconnect::{
    AdditionalClaims, AsyncHttpClient, AuthType, AuthorizationCode, ClientId, ClientSecret, CsrfToken,
    EndpointMaybeSet, EndpointNotSet, EndpointSet, HttpRequest, HttpResponse, IdToken, IssuerUrl, Nonce,
    OAuth2TokenResponse, PkceCodeChallenge, PkceCodeVerifier, RedirectUrl, RequestTokenError, Scope, TokenResponse,
    core::{
        CoreAuthPrompt, CoreAuthenticationFlow, CoreClient, CoreClientAuthMethod, CoreGenderClaim,
        CoreJweContentEncryptionAlgorithm, CoreJwsSigningAlgorithm, CoreProviderMetadata, CoreTokenResponse,
        CoreUserInfoClaims,
    },
};
use serde::{Deserialize, Serialize};
use serde_json::Value;
use tokio::sync::Semaphore;
use url::Url;

use crate::{
    platform::{
        address,
        error::{Error, Result},
        outbound, secret,
        settings::Settings,
    },
    values::{Email, Instant},
};

/// Where the provider sends the browser back to.
const RETURN_PATH: &str = "/sign-on/return";
const TIMEOUT: Duration = Duration::from_secs(10);
/// Anyone can start a sign-on, and a provider that hangs must not use up our sockets.
const MOST_CALLS: usize = 64;

type Client =
    CoreClient<EndpointSet, EndpointNotSet, EndpointNotSet, EndpointNotSet, EndpointMaybeSet, EndpointMaybeSet>;
type Token = IdToken<Entra, CoreGenderClaim, CoreJweContentEncryptionAlgorithm, CoreJwsSigningAlgorithm>;

/// Microsoft Entra sends no `email_verified`. It can say that the owner of the address's domain is verified.
#[derive(Debug, Serialize, Deserialize)]
struct Entra {
    xms_edov: Option<Value>,
}

impl AdditionalClaims for Entra {}

impl Entra {
    fn verdict(&self) -> Option<bool> {
        self.xms_edov.as_ref().map(|it| *it == true || *it == "true" || *it == "1")
    }
}

/// One trip to the provider. Its secrets all follow from what the browser holds, so any server can finish it.
pub struct Trip(pub String);

impl Trip {
    fn secret(&self, purpose: &str) -> String {
        secret::digest(format!("{purpose} {}", self.0))
    }

    pub fn state(&self) -> String {
        self.secret("state")
    }

    fn nonce(&self) -> Nonce {
        Nonce::new(self.secret("nonce"))
    }

    fn verifier(&self) -> PkceCodeVerifier {
        PkceCodeVerifier::new(self.secret("verifier"))
    }
}

/// Whom the provider vouches for.
pub struct Identity {
    pub issuer: String,
    pub subject: String,
    /// `None` unless it is verified.
    pub address: Option<Email>,
    /// When they last proved themselves to it, if it says.
    pub proved_at: Option<Instant>,
}

pub struct Provider {
    issuer: IssuerUrl,
    client_id: ClientId,
    client_secret: Option<ClientSecret>,
    return_to: RedirectUrl,
    trusts_addresses: bool,
    http: reqwest::Client,
    calls: Semaphore,
}

impl Provider {
    /// `None` when the settings name none. It calls nobody.
    pub fn new(settings: &Settings) -> anyhow::Result<Option<Self>> {
        let (Some(issuer), Some(id)) = (&settings.oidc_issuer, &settings.oidc_client_id) else { return Ok(None) };
        let issuer = IssuerUrl::new(issuer.clone())?;
        Ok(Some(Self {
            http: outbound::client(issuer.url(), TIMEOUT)?,
            issuer,
            client_id: ClientId::new(id.clone()),
            client_secret: settings.oidc_client_secret.clone().map(ClientSecret::new),
            return_to: RedirectUrl::new(settings.link(RETURN_PATH))?,
            trusts_addresses: settings.oidc_trust_addresses,
            calls: Semaphore::new(MOST_CALLS),
        }))
    }

    /// For `fuelcase config check`.
    pub fn probe(settings: &Settings) -> anyhow::Result<String> {
        let Some(provider) = Self::new(settings)? else { return Ok("off".to_owned()) };
        tokio::runtime::Builder::new_current_thread().enable_all().build()?.block_on(provider.discover())?;
        Ok(format!("{}, which must allow the redirect URI {}", *provider.issuer, *provider.return_to))
    }

    /// Where to send the browser. `afresh` makes the user prove themselves even if the provider remembers them.
    pub async fn departure(&self, trip: &Trip, afresh: bool) -> Result<Url> {
        let client = self.discover().await.map_err(out_of_reach)?;
        let (state, nonce) = (CsrfToken::new(trip.state()), trip.nonce());
        let mut request = client
            .authorize_url(CoreAuthenticationFlow::AuthorizationCode, || state, || nonce)
            .add_scope(Scope::new("email".to_owned()))
            .set_pkce_challenge(PkceCodeChallenge::from_code_verifier_sha256(&trip.verifier()));
        if afresh {
            request = request.add_prompt(CoreAuthPrompt::Login).set_max_age(Duration::ZERO);
        }
        Ok(request.url().0)
    }

    /// Redeems the `code` that the browser came back with.
    pub async fn redeem(&self, trip: &Trip, code: &str, now: Instant) -> Result<Identity> {
        let client = self.discover().await.map_err(out_of_reach)?;
        let request = client.exchange_code(AuthorizationCode::new(code.to_owned())).map_err(refused)?;
        match request.set_pkce_verifier(trip.verifier()).request_async(self).await {
            Ok(tokens) => self.identify(&client, &tokens, trip, now).await.map_err(refused),
            Err(RequestTokenError::Request(error)) => Err(out_of_reach(error)),
            Err(error) => Err(refused(error)),
        }
    }

    async fn identify(
        &self,
        client: &Client,
        tokens: &CoreTokenResponse,
        trip: &Trip,
        now: Instant,
    ) -> anyhow::Result<Identity> {
        let token: Token = tokens.id_token().context("there is no ID token")?.to_string().parse()?;
        let claims = token.into_claims(&client.id_token_verifier().set_time_fn(move || now.into()), &trip.nonce())?;
        let verdict = claims.email_verified().or(claims.additional_claims().verdict());
        let mut address = self.verified(claims.email().map(|it| it.as_str()), verdict);
        // Some providers keep the address out of the token. Only a first sign-in needs it, so this may fail.
        if address.is_none()
            && verdict != Some(false)
            && let Ok(request) = client.user_info(tokens.access_token().clone(), Some(claims.subject().clone()))
        {
            let info: Result<CoreUserInfoClaims, _> = request.request_async(self).await;
            let info = info.inspect_err(|error| tracing::warn!("the sign-on provider gave no user info: {error}"));
            address = info.ok().and_then(|it| self.verified(it.email().map(|it| it.as_str()), it.email_verified()));
        }
        Ok(Identity {
            issuer: self.issuer.to_string(),
            subject: claims.subject().to_string(),
            address,
            proved_at: claims.auth_time().and_then(|at| at.try_into().ok()),
        })
    }

    fn verified(&self, address: Option<&str>, verdict: Option<bool>) -> Option<Email> {
        address.filter(|_| verdict.unwrap_or(self.trusts_addresses))?.parse().ok()
    }

    async fn discover(&self) -> anyhow::Result<Client> {
        let metadata = CoreProviderMetadata::discover_async(self.issuer.clone(), self).await?;
        self.check(metadata.authorization_endpoint().url())?;
        let methods = metadata.token_endpoint_auth_methods_supported();
        let takes_basic = methods.is_none_or(|all| all.contains(&CoreClientAuthMethod::ClientSecretBasic));
        Ok(CoreClient::from_provider_metadata(metadata, self.client_id.clone(), self.client_secret.clone())
            .set_auth_type(if takes_basic { AuthType::BasicAuth } else { AuthType::RequestBody })
            .set_redirect_uri(self.return_to.clone()))
    }

    /// Only a provider on this machine may name an address without TLS.
    fn check(&self, url: &Url) -> anyhow::Result<()> {
        let is_beside = address::is_local(self.issuer.url()) && address::is_private(url);
        ensure!(url.scheme() == "https" || is_beside, "the provider names {url}, which is not HTTPS");
        Ok(())
    }

    async fn send(&self, request: HttpRequest) -> anyhow::Result<HttpResponse> {
        let _call = self.calls.try_acquire().context("too many calls to the provider are unanswered")?;
        let request = reqwest::Request::try_from(request)?;
        self.check(request.url())?;
        let mut reply = self.http.execute(request).await?;
        let mut response = HttpResponse::new(outbound::body(&mut reply).await?);
        (*response.status_mut(), *response.headers_mut()) = (reply.status(), reply.headers().clone());
        Ok(response)
    }
}

impl<'c> AsyncHttpClient<'c> for Provider {
    type Error = io::Error;
    type Future = LocalBoxFuture<'c, io::Result<HttpResponse>>;

    fn call(&'c self, request: HttpRequest) -> Self::Future {
        Box::pin(async move { self.send(request).await.map_err(io::Error::other) })
    }
}

fn out_of_reach(cause: impl Into<anyhow::Error>) -> Error {
    tracing::error!("the sign-on provider cannot be used: {:#}", cause.into());
    Error::conflict("provider_unavailable", "Fuelcase cannot reach the sign-on provider just now. Try again shortly.")
}

fn refused(cause: impl Into<anyhow::Error>) -> Error {
    tracing::warn!("a sign-on is refused: {:#}", cause.into());
    Error::Forbidden("The sign-on provider's answer is refused. Try again; the server's log says why.".into())
}
