//! `ThreePartOffer`s. As a reheat boiler with generic caps, ALPHA_GT1 may offer 6,000 a start and 87.00 for minimum energy.

use super::soap::*;
use crate::{imports::offers::boiler, support::inputs::*};

const TPO: &str = "ALPHA.20260115.TPO.ALPHA_GT1";

/// From one o'clock to another on [`DAY`].
fn part(name: &str, start: u8, end: u8, content: &str) -> String {
    let times =
        format!("<startTime>{DAY}T{start:02}:00:00-06:00</startTime><endTime>{DAY}T{end:02}:00:00-06:00</endTime>");
    format!("<{name}>{times}{content}</{name}>")
}

fn offer(resource: &str, parts: &[String]) -> String {
    let head = format!("<externalId>o-1</externalId><resource>{resource}</resource>");
    format!("<ThreePartOffer>{head}{}</ThreePartOffer>", parts.concat())
}

fn curve(start: u8, end: u8, points: &[(&str, &str)]) -> String {
    let point =
        |(mw, price): &(&str, &str)| format!("<CurveData><xvalue>{mw}</xvalue><y1value>{price}</y1value></CurveData>");
    part(
        "EnergyOfferCurve",
        start,
        end,
        &format!("<curveStyle>CURVE</curveStyle>{}", points.iter().map(point).collect::<String>()),
    )
}

fn startup(cold: &str) -> String {
    part("StartupCost", 14, 18, &format!("<hot>1000</hot><intermediate>2000</intermediate><cold>{cold}</cold>"))
}

/// For hours ending 15 to 18.
fn whole() -> String {
    let mix =
        |name, gas, oil| part(name, 14, 18, &format!("<fipPercent>{gas}</fipPercent><fopPercent>{oil}</fopPercent>"));
    let curves = [curve(14, 16, &[("20", "30"), ("100.0", "45.5")]), curve(16, 18, &[("100", "50")])].concat();
    let minimum = part("MinimumEnergy", 14, 18, "<cost>87</cost>");
    offer(UNIT, &[mix("EocFipFop", "80.0", "20"), mix("SuMeFipFop", "1.0E2", "0"), startup("6000"), minimum, curves])
}

#[test]
fn an_offer_is_made_changed_read_and_canceled_beside_a_price() {
    let world = boiler();
    let made = world.soap(create(&[whole(), good_bid()])).ok();
    assert_eq!(made.all("Reply/ID"), [TPO, ID]);
    assert_eq!([made.all("ThreePartOffer/status"), made.all("ThreePartOffer/externalId")], [["ACCEPTED"], ["o-1"]]);
    assert!(
        export(&world.trader(), "offers")
            .contains("ALPHA_GT1,2026-01-15,15,1000.00,2000.00,6000.00,87.00,80,20,100,0,20,30.00,100,45.50,")
    );

    // What is read can be sent back, and changes nothing.
    let (got, before) = (world.soap(by_id("get", &[TPO])).ok(), world.times_recorded("offer.put"));
    assert_eq!([got.all("StartupCost/cold"), got.all("EocFipFop/fopPercent")], [["6000.00"], ["20"]]);
    assert_eq!(got.all("EnergyOfferCurve/endTime"), ["2026-01-15T16:00:00-06:00", "2026-01-15T18:00:00-06:00"]);
    let set = got.text.get(got.text.find("<BidSet").unwrap()..got.text.find("</BidSet>").unwrap()).unwrap();
    world.soap(create_from(&format!("{set}</BidSet>"))).ok();
    assert_eq!(world.times_recorded("offer.put"), before);

    world.soap(create(&[offer(UNIT, &[curve(17, 18, &[("100", "60")])])]).replace(">create<", ">change<")).ok();
    let last = world.soap(by_id("get", &[&format!("{TPO}.18")])).ok();
    assert_eq!([last.all("y1value"), last.all("cost")], [["60.00"], ["87.00"]]);
    let day = world.soap(message("get", "BidSet", &format!("<Payload>{}</Payload>", bid_set(DAY, &[])))).ok();
    assert_eq!((day.all("mRID"), day.all("tradingDate").len()), (vec![ID.to_owned(), TPO.to_owned()], 2));
    assert!(
        world
            .soap_as(&world.rival(), by_id("get", &["BRAVO.20260115.TPO"]).replace(">ALPHA<", ">BRAVO<"))
            .ok()
            .all("mRID")
            .is_empty()
    );

    world.at("2026-01-15T13:00:00-06:00");
    let late = world.soap(by_id("cancel", &[TPO])).refused("BAD BIDSET", "1 bid refused");
    assert_says(&late.all("error/text").concat(), &["adjustment_period_closed", "15"]);
    for _ in 0..2 {
        assert_eq!(world.soap(by_id("cancel", &[&format!("{TPO}.16-18")])).ok().all("status"), ["CANCELED"]);
    }
    assert_eq!(
        world.soap(by_id("get", &["ALPHA.20260115.TPO"])).ok().all("ThreePartOffer/endTime"),
        ["2026-01-15T15:00:00-06:00"]
    );
    assert_says(
        &world.soap(by_id("cancel", &[&format!("{TPO}.01")])).ok().all("Reply/Error").concat(),
        &["UNKNOWN ID"],
    );
    assert_eq!(world.first_cases_prices(), "15=12.00 16=12.00 17=12.00 18=12.00");
}

#[test]
fn a_refused_offer_falls_whole_and_alone_and_is_notified() {
    let world = boiler();
    let good = curve(1, 2, &[("100", "50")]);
    for (resource, bad, words) in [
        (UNIT, startup("6000.01"), "startup_offer_too_high, hours ending 15–18"),
        (UNIT, startup("-1"), "StartupCost 1: cold"),
        (UNIT, part("StartupCost", 14, 18, "<hot>1</hot>"), "intermediate"),
        (UNIT, part("MinimumEnergy", 14, 15, "<cost>87.01</cost>"), "minimum_energy_offer_too_high"),
        (UNIT, curve(14, 15, &[("20", "50"), ("100", "49.99")]), "offer_curve_invalid"),
        (UNIT, curve(14, 15, &[("100", "50"); 11]), "not 11"),
        (UNIT, curve(0, 3, &[("100", "50")]), "overlaps an earlier block in hour ending 2"),
        (UNIT, part("EocFipFop", 14, 15, "<fipPercent>90</fipPercent><fopPercent>20</fopPercent>"), "more than 100%"),
        (UNIT, part("MinEnergy", 14, 15, "<cost>1</cost>"), "MinEnergy"),
        ("BRAVO_GT1", String::new(), "unknown_resource"),
    ] {
        let reply = world
            .soap(create(&[good_bid(), offer(resource, &[good.clone(), bad])]))
            .refused("BAD BIDSET", "1 bid refused");
        assert_eq!(reply.all("status"), ["ACCEPTED", "ERRORS"]);
        assert_says(&reply.all("ThreePartOffer/error/text").concat(), &[words]);
    }
    assert_eq!(world.times_recorded("offer.put"), 0);

    world.soap(create(&[whole()])).ok();
    let found = |filter: &str| {
        let times = "<startTime>2026-01-14T00:00:00-06:00</startTime><endTime>2026-01-15T00:00:00-06:00</endTime>";
        let payload =
            format!("<Payload><NotificationQuery xmlns='{EWS}'>{times}{filter}</NotificationQuery></Payload>");
        world.soap(message("get", "BidSetNotifications", &payload)).ok().all("BidSet").len()
    };
    let accepted = format!("<mRID>{TPO}</mRID><bidProcessStatus>ACCEPTED</bidProcessStatus>");
    assert_eq!(["<bidType>TPO</bidType>", "<bidType>EFC</bidType>", &accepted].map(found), [11, 10, 1]);
}

#[test]
fn a_file_takes_offers_and_a_refused_one_refuses_it() {
    let world = boiler();
    let browser = world.browser(&world.trader());
    let upload = |bids: &[String]| {
        browser.get("/submit").form("/submit/bid-set").attach("file", "bids.xml", bid_set(DAY, bids)).send()
    };
    upload(&[whole(), good_bid(), offer(UNIT, &[startup("6000.01")])])
        .status(422)
        .says("ThreePartOffer 2: startup_offer_too_high");
    assert_eq!((world.times_recorded("offer.put"), world.first_cases_prices()), (0, String::new()));
    upload(&[whole()]).ok().says("Took 1 Three-Part Supply Offer");
    upload(&[whole(), good_bid()]).ok().says("Receipt 1");
    assert_eq!(export(&world.trader(), "offers").lines().count(), 5);
}
