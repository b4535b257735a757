//! The authority's revocation list.

use std::fs;

use reqwest::blocking::Client;

use super::{pki::*, signatures::bid_signed_by, soap::*};
use crate::support::{Reply, World};

const FILE: &str = "revoked.crl";

/// On HTTPS, where the trader has two certificates and neither is revoked.
fn listing_world() -> (World, Authority, [Holder; 2]) {
    let (mut world, authority) = (World::new(), Authority::new("authority"));
    let holders = [authority.issue("first", FIRST_KEY), authority.issue("second", SECOND_KEY)];
    for holder in &holders {
        world.register(&world.trader().email, holder);
    }
    let file = world.pki_file(FILE, authority.revoke(&[]).pem().unwrap());
    world.settings += &format!("tls_client_revocations = {file:?}\n");
    world.restart_on_https(&authority);
    (world, authority, holders)
}

fn cases(world: &World, client: &Client) -> Reply {
    Reply::to(client.get(world.https_url("/api/v1/cases")))
}

fn statuses(world: &World, authority: &Authority, holders: &[Holder; 2]) -> [u16; 2] {
    holders.each_ref().map(|holder| cases(world, &authority.client(Some(holder))).status)
}

#[test]
fn a_new_list_holds_from_the_next_request_on_any_connection() {
    let (world, authority, [holder, _]) = listing_world();
    let kept_alive = authority.client_builder(Some(&holder)).pool_max_idle_per_host(1).build().unwrap();
    let resuming = authority.client(Some(&holder));
    cases(&world, &kept_alive).ok();
    cases(&world, &resuming).ok();

    world.pki_file(FILE, authority.revoke(&[&holder.certificate]).pem().unwrap());
    for client in [&kept_alive, &resuming, &authority.client(Some(&holder))] {
        cases(&world, client).refused(401, "unauthenticated");
        Response::to(client.post(world.https_url(PATH)).body(status())).fault(401, "NOT AUTHORIZED", "certificate");
    }
    Reply::to(authority.client(None).get(world.https_url("/api/v1/cases")).bearer_auth(world.trader().token)).ok();
}

#[test]
fn a_list_may_be_in_pem_or_der_of_either_version_and_may_lift_a_hold() {
    let (world, authority, holders) = listing_world();
    let [first, second] = holders.each_ref().map(|holder| authority.revoke(&[&holder.certificate]));
    for (file, expected) in [
        (first.der().to_vec(), [401, 200]),
        (second.pem().unwrap().into_bytes(), [200, 401]),
        (authority.as_version_1(&first), [401, 200]),
        (authority.revoke(&[]).der().to_vec(), [200, 200]),
    ] {
        world.pki_file(FILE, file);
        assert_eq!(statuses(&world, &authority, &holders), expected);
    }
}

#[test]
fn a_file_that_cannot_be_trusted_leaves_the_last_list_in_force_and_fails_the_check() {
    let (world, authority, holders) = listing_world();
    let path = world.pki_file(FILE, authority.revoke(&[&holders[0].certificate]).der());
    assert_eq!(statuses(&world, &authority, &holders), [401, 200]);
    let (next, forged) = (authority.revoke(&[]), Authority::new("authority").revoke(&[&holders[1].certificate]));
    let half = |bytes: &[u8]| bytes[..bytes.len() / 2].to_vec();
    for (file, cause) in [
        (Some(Vec::new()), "not a whole revocation list"),
        (Some(half(next.der())), "not a whole revocation list"),
        (Some(half(next.pem().unwrap().as_bytes())), "not a whole revocation list"),
        (Some(authority.certificate().der().to_vec()), "not a whole revocation list"),
        (Some(forged.der().to_vec()), "no certificate in tls_client_authority signed"),
        (None, FILE),
    ] {
        file.map_or_else(|| fs::remove_file(&path), |bytes| fs::write(&path, bytes)).unwrap();
        assert_eq!(statuses(&world, &authority, &holders), [401, 200], "{cause}");
        let complaint = world.run_failing(&["config", "check"]);
        assert!(complaint.contains("tls_client_revocations") && complaint.contains(cause), "{complaint}");
    }
    world.pki_file(FILE, next.der());
    assert_eq!(statuses(&world, &authority, &holders), [200, 200]);
}

#[test]
fn an_expired_list_still_revokes_and_shuts_out_nobody_else() {
    let (world, authority, holders) = listing_world();
    world.pki_file(FILE, authority.revoke_until(2021, &[&holders[0].certificate]).der());
    assert_eq!(statuses(&world, &authority, &holders), [401, 200]);
}

#[test]
fn each_authority_has_its_own_list_and_a_revoked_one_takes_its_certificates_with_it() {
    let (mut world, root, [direct, _]) = listing_world();
    let branch = root.delegate("branch");
    let holders = [direct, branch.issue("third", SECOND_KEY)];
    world.register(&world.trader().email, &holders[1]);
    world.pki_file("authority.pem", root.certificate().pem() + &branch.certificate().pem());
    world.stop();
    world.start();
    let [of_root, of_branch] = [&root, &branch].map(|it| it.revoke(&[&holders[1].certificate]).pem().unwrap());
    for (file, expected) in [
        // A serial number means something only to the authority that gave it.
        (of_root.clone(), [200, 200]),
        (of_root.clone() + &of_branch, [200, 401]),
        // As if the file had been caught between its two lists.
        (of_root, [200, 401]),
        (branch.revoke(&[]).pem().unwrap(), [200, 200]),
        (root.revoke(&[branch.certificate()]).pem().unwrap(), [200, 401]),
    ] {
        world.pki_file(FILE, file);
        assert_eq!(statuses(&world, &root, &holders), expected);
    }
}

#[test]
fn a_revoked_certificate_signs_no_message() {
    let (world, authority, [signer, other]) = listing_world();
    let client = authority.client(Some(&other));
    let send = || Response::to(client.post(world.https_url(PATH)).body(bid_signed_by(&signer)));
    send().ok();
    world.pki_file(FILE, authority.revoke(&[&signer.certificate]).der());
    send().refused("NOT AUTHORIZED", "revoked by its authority");
}
