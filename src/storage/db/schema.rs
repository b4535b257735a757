//! The tables of `migrations/common`, for diesel.

diesel::table! {
    installation (id) {
        id -> BigInt,
        sandbox -> Bool,
        held_clock -> Nullable<BigInt>,
        mail_pause -> Nullable<Text>,
        in_house -> Nullable<Text>,
    }
}

diesel::table! {
    qses (code) {
        code -> Text,
        name -> Text,
    }
}

diesel::table! {
    users (id) {
        id -> BigInt,
        email -> Text,
        name -> Text,
        role -> Text,
        qse -> Nullable<Text>,
        active -> Bool,
        password_hash -> Nullable<Text>,
    }
}

diesel::table! {
    attempts (id) {
        id -> BigInt,
        subject -> Text,
        peer -> Text,
        at -> BigInt,
    }
}

diesel::table! {
    replies (user_id, idempotency_key) {
        user_id -> BigInt,
        idempotency_key -> Text,
        fingerprint -> Text,
        reply -> Text,
        at -> BigInt,
    }
}

diesel::table! {
    resources (name) {
        name -> Text,
        registration -> Text,
    }
}

diesel::table! {
    registrations (id) {
        id -> BigInt,
        resource -> Text,
        registration -> Text,
        recorded_at -> BigInt,
        recorded_by -> Text,
    }
}

diesel::table! {
    verifiable_costs (id) {
        id -> BigInt,
        resource -> Text,
        effective_on -> Text,
        costs -> Text,
        filing_id -> Nullable<BigInt>,
        standard_category -> Nullable<Text>,
        recorded_at -> BigInt,
        recorded_by -> Text,
        qse -> Text,
    }
}

diesel::table! {
    filings (id) {
        id -> BigInt,
        qse -> Text,
        resource -> Text,
        state -> Text,
        record -> Text,
    }
}

diesel::table! {
    cost_duties (id) {
        id -> BigInt,
        resource -> Text,
        cause -> Text,
        costs_id -> BigInt,
        starts_on -> Text,
        sent_at -> BigInt,
        answered_at -> Nullable<BigInt>,
    }
}

diesel::table! {
    ruc_instructions (resource, instructed_at) {
        resource -> Text,
        instructed_at -> BigInt,
        shut_down_at -> Nullable<BigInt>,
        startup_eligible -> Bool,
    }
}

diesel::table! {
    monthly_generation (id) {
        id -> BigInt,
        resource -> Text,
        month -> Text,
        mwh -> Text,
        recorded_at -> BigInt,
        recorded_by -> Text,
    }
}

diesel::table! {
    designations (id) {
        id -> BigInt,
        resource -> Text,
        designation -> Text,
        recorded_at -> BigInt,
        recorded_by -> Text,
    }
}

diesel::table! {
    resource_prices (id) {
        id -> BigInt,
        resource -> Text,
        day -> Text,
        price -> Text,
        recorded_at -> BigInt,
        recorded_by -> Text,
    }
}

diesel::table! {
    rulebooks (id) {
        id -> BigInt,
        setting -> Nullable<Text>,
        digest -> Text,
        recorded_at -> BigInt,
        recorded_by -> Text,
        written -> Text,
        flattened -> Text,
    }
}

diesel::table! {
    thresholds (id) {
        id -> BigInt,
        value -> Text,
        recommended_on -> Text,
        approved_on -> Nullable<Text>,
        intended_on -> Nullable<Text>,
        notice -> Nullable<Text>,
        effective_on -> Nullable<Text>,
    }
}

diesel::table! {
    capacity_factors (id) {
        id -> BigInt,
        resource -> Text,
        month -> Text,
        percent -> Text,
        recorded_at -> BigInt,
        recorded_by -> Text,
    }
}

diesel::table! {
    index_prices (id) {
        id -> BigInt,
        fuel_index -> Text,
        day -> Text,
        price -> Text,
        recorded_at -> BigInt,
        recorded_by -> Text,
    }
}

diesel::table! {
    offer_mixes (id) {
        id -> BigInt,
        resource -> Text,
        day -> Text,
        hours -> Text,
        mix -> Text,
        recorded_at -> BigInt,
        recorded_by -> Text,
        qse -> Text,
        startup_mix -> Text,
        prices -> Text,
    }
}

diesel::table! {
    holiday_corrections (id) {
        id -> BigInt,
        day -> Text,
        name -> Nullable<Text>,
    }
}

diesel::table! {
    cases (id) {
        id -> BigInt,
        qse -> Text,
        resource -> Text,
        day -> Text,
        monitor_notified_at -> Nullable<BigInt>,
        decision_id -> Nullable<BigInt>,
        ledger_version -> Nullable<BigInt>,
        top_wafp_cents -> Nullable<BigInt>,
        cap_gap_cents -> BigInt,
        ledger_since -> Nullable<BigInt>,
        undercut_hours -> Text,
        mitigated_hours -> Nullable<Text>,
        owed_since -> Nullable<BigInt>,
    }
}

diesel::table! {
    submissions (id) {
        id -> BigInt,
        qse -> Text,
        receipt -> Text,
    }
}

diesel::table! {
    price_changes (case_id, position) {
        case_id -> BigInt,
        position -> BigInt,
        hour -> Text,
        change -> Text,
        wafp -> Text,
        at -> BigInt,
        receipt -> Nullable<BigInt>,
        sent_at -> Nullable<BigInt>,
    }
}

diesel::table! {
    documents (id) {
        id -> BigInt,
        qse -> Text,
        kind -> Text,
        name -> Text,
        bytes -> BigInt,
        sha256 -> Text,
        uploaded_by -> Text,
        received_at -> BigInt,
    }
}

diesel::table! {
    claim_requests (id) {
        id -> BigInt,
        claim_id -> BigInt,
        question -> Text,
        asked_by -> Text,
        asked_at -> BigInt,
        due -> BigInt,
    }
}

diesel::table! {
    claim_documents (claim_id, document_id) {
        claim_id -> BigInt,
        document_id -> BigInt,
        request_id -> Nullable<BigInt>,
    }
}

diesel::table! {
    claim_answers (id) {
        id -> BigInt,
        claim_id -> BigInt,
        request_id -> BigInt,
        answer -> Text,
        answered_by -> Text,
        answered_at -> BigInt,
    }
}

diesel::table! {
    claim_extensions (id) {
        id -> BigInt,
        claim_id -> BigInt,
        deadline -> Text,
        until -> BigInt,
        reason -> Text,
        granted_by -> Text,
        granted_at -> BigInt,
    }
}

diesel::table! {
    claim_attestations (id) {
        id -> BigInt,
        claim_id -> BigInt,
        attestation -> Text,
    }
}

diesel::table! {
    ledgers (id) {
        id -> BigInt,
        qse -> Text,
        resource -> Text,
        day -> Text,
        version -> BigInt,
        ledger -> Text,
        recorded_at -> BigInt,
        recorded_by -> Text,
        draft -> Bool,
    }
}

diesel::table! {
    trade_uses (qse, trade, resource, day) {
        qse -> Text,
        trade -> Text,
        resource -> Text,
        day -> Text,
        bought -> Text,
        allocated -> Text,
        price -> Text,
        purchased_at -> BigInt,
    }
}

diesel::table! {
    claim_notes (id) {
        id -> BigInt,
        claim_id -> BigInt,
        note -> Text,
        written_by -> Text,
        written_at -> BigInt,
    }
}

diesel::table! {
    decisions (id) {
        id -> BigInt,
        case_id -> BigInt,
        decision -> Text,
    }
}

diesel::table! {
    validated_caps (id) {
        id -> BigInt,
        case_id -> BigInt,
        curves -> Text,
        recorded_at -> BigInt,
    }
}

diesel::table! {
    cap_changes (id) {
        id -> BigInt,
        at -> BigInt,
        qse -> Nullable<Text>,
        resource -> Nullable<Text>,
        first_day -> Text,
        last_day -> Text,
    }
}

diesel::table! {
    notices (id) {
        id -> BigInt,
        number -> Text,
        issued_on -> Text,
        notice -> Text,
    }
}

diesel::table! {
    subscribers (email) {
        email -> Text,
    }
}

diesel::table! {
    subscription_requests (digest) {
        digest -> Text,
        email -> Text,
        asked_at -> BigInt,
    }
}

diesel::table! {
    unsubscribe_links (email) {
        email -> Text,
        link -> Text,
    }
}

diesel::table! {
    jobs (job) {
        job -> Text,
        due_at -> BigInt,
    }
}

diesel::table! {
    outbox (id) {
        id -> BigInt,
        message_id -> Text,
        recipient -> Text,
        subject -> Text,
        body -> Text,
        holds_secret -> Bool,
        queued_at -> BigInt,
        attempts -> BigInt,
        next_attempt_at -> Nullable<BigInt>,
        last_error -> Nullable<Text>,
        sent_at -> Nullable<BigInt>,
        class -> Text,
        unsubscribe_url -> Nullable<Text>,
        tried_at -> Nullable<BigInt>,
    }
}

diesel::table! {
    events (id) {
        id -> BigInt,
        at -> BigInt,
        actor -> Text,
        action -> Text,
        case_id -> Nullable<BigInt>,
        summary -> Text,
        detail -> Text,
        hash -> Text,
    }
}

diesel::table! {
    second_factors (user_id) {
        user_id -> BigInt,
        secret -> Text,
        last_step -> Nullable<BigInt>,
        recovery -> Text,
    }
}

diesel::table! {
    second_factor_roles (role) {
        role -> Text,
    }
}

diesel::table! {
    day_totals (day) {
        day -> Text,
        awaiting_documents -> BigInt,
        filed -> BigInt,
        in_review -> BigInt,
        information_requested -> BigInt,
        lapsed -> BigInt,
        decided -> BigInt,
        top_wafp_cents -> Nullable<BigInt>,
        top_gap_cents -> Nullable<BigInt>,
    }
}

diesel::table! {
    claims (id) {
        id -> BigInt,
        kind -> Text,
        number -> BigInt,
        qse -> Text,
        resource -> Text,
        day -> Text,
        version -> BigInt,
        assignee -> Nullable<BigInt>,
        attestation_id -> Nullable<BigInt>,
        lapsed_at -> Nullable<BigInt>,
        state -> Text,
        due_at -> BigInt,
        in_house -> Bool,
    }
}

diesel::table! {
    claim_events (claim_id, event_id) {
        claim_id -> BigInt,
        event_id -> BigInt,
    }
}

diesel::table! {
    representations (id) {
        id -> BigInt,
        resource -> Text,
        first_day -> Text,
        qse -> Nullable<Text>,
        struck -> Bool,
        recorded_at -> BigInt,
        recorded_by -> Text,
    }
}

diesel::table! {
    staged_rows (table_name) {
        table_name -> Text,
        first_id -> BigInt,
    }
}

diesel::joinable!(claim_documents -> documents (document_id));
diesel::allow_tables_to_appear_in_same_query!(claim_documents, documents);
diesel::allow_tables_to_appear_in_same_query!(claims, trade_uses);
diesel::allow_tables_to_appear_in_same_query!(claim_events, events);

diesel::allow_tables_to_appear_in_same_query!(cases, decisions);
diesel::allow_tables_to_appear_in_same_query!(staged_rows, capacity_factors);
diesel::allow_tables_to_appear_in_same_query!(staged_rows, index_prices);
diesel::allow_tables_to_appear_in_same_query!(staged_rows, monthly_generation);
diesel::allow_tables_to_appear_in_same_query!(staged_rows, resource_prices);

diesel::table! {
    spread_deals (qse, day) {
        qse -> Text,
        day -> Text,
        deals -> Text,
    }
}

diesel::table! {
    import_choices (owner, kind, headings_sha256) {
        owner -> Text,
        kind -> Text,
        headings_sha256 -> Text,
        choices -> Text,
        chosen_at -> BigInt,
    }
}

diesel::table! {
    held_prices {
        id -> BigInt,
        fuel_index -> Text,
        day -> Text,
        price -> Text,
        file -> Text,
        held_at -> BigInt,
        state -> Text,
    }
}
