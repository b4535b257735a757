// A real OpenID Connect provider on loopback. Its sign-in page is ours, since the package's own loads a font from afar.
import { generateKeyPairSync } from "node:crypto";
import { createServer } from "node:http";
import { text } from "node:stream/consumers";
import Provider from "oidc-provider";

const CLIENT = { client_id: "fuelcase", client_secret: "an invented secret: + & %" };
const SIGN_IN = `<!doctype html><title>Provider</title><link rel="icon" href="data:,">
  <form method="post"><label>Who <input name="who"></label><button>Continue</button></form>`;

async function interact(provider, request, response) {
  const { params } = await provider.interactionDetails(request, response);
  if (request.method === "GET") return response.setHeader("content-type", "text/html").end(SIGN_IN);
  const accountId = new URLSearchParams(await text(request)).get("who");
  const grant = new provider.Grant({ accountId, clientId: params.client_id });
  grant.addOIDCScope(params.scope);
  await provider.interactionFinished(request, response, { login: { accountId }, consent: { grantId: await grant.save() } });
}

/** It answers nothing until `serve` is told where Fuelcase is. `addresses` has each account's, by its name. */
export async function openProvider(addresses) {
  const server = createServer();
  await new Promise((listening) => server.listen(0, "127.0.0.1", listening));
  // By another name than Fuelcase's, so that the browser treats it as another site.
  const issuer = `http://localhost:${server.address().port}`;

  function serve(fuelcase) {
    const provider = new Provider(issuer, {
      clients: [{ ...CLIENT, redirect_uris: [`${fuelcase}/sign-on/return`] }],
      jwks: { keys: [generateKeyPairSync("rsa", { modulusLength: 2048 }).privateKey.export({ format: "jwk" })] },
      cookies: { keys: ["invented"] },
      claims: { email: ["email", "email_verified"] },
      features: { devInteractions: { enabled: false } },
      pkce: { required: () => true },
      ttl: { AccessToken: 600, Grant: 600, IdToken: 600, Interaction: 600, Session: 600 },
      findAccount: (_, sub) => ({ accountId: sub, claims: () => ({ sub, email: addresses[sub], email_verified: true }) }),
    });
    const answer = provider.callback();
    server.on("request", (request, response) =>
      request.url.startsWith("/interaction/") ? interact(provider, request, response) : answer(request, response),
    );
  }

  return {
    serve,
    settings: {
      FUELCASE_OIDC_ISSUER: issuer,
      FUELCASE_OIDC_CLIENT_ID: CLIENT.client_id,
      FUELCASE_OIDC_CLIENT_SECRET: CLIENT.client_secret,
    },
    close: () => new Promise((closed) => server.close(closed).closeAllConnections()),
  };
}
