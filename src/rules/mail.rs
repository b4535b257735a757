//! What mail is about.

use crate::values::coded_enum;

coded_enum! {
    /// The headings of a digest, most urgent first.
    Topic {
        Suspension = "suspension", "Price no longer counts";
        Miss = "miss", "Deadline missed";
        Request = "request", "Request for information";
        Reminder = "reminder", "Deadline reminder";
        FuelPrices = "fuel-prices", "Fuel prices need attention";
        Representation = "representation", "Change of representation";
        Undercut = "undercut", "Approved price now below the threshold";
        Costs = "costs", "Verifiable costs";
        CapacityFactors = "capacity-factors", "Capacity factors";
        Commitment = "commitment", "Commitment";
        Recovery = "recovery", "Fuel costs that you can recover";
        Rmr = "rmr", "Reliability Must-Run";
        Contract = "contract", "Supply contract";
        Mitigation = "mitigation", "Mitigated hours";
        Statement = "statement", "Settlement Statement";
        Decision = "decision", "Decision";
        Reopening = "reopening", "Case reopened";
        Extension = "extension", "Deadline extended";
        Reinstatement = "reinstatement", "Price counts again";
        Answer = "answer", "Request answered";
        Assignment = "assignment", "Case assigned to you";
        Monitor = "monitor", "Exceptional Fuel Cost submitted";
        Receipt = "receipt", "Submission receipt";
    }
}

coded_enum! {
    /// Mail goes out in this order.
    Class {
        Account = "account", "Resets, invitations and changes to an account";
        Digest = "digest", "News of claims and duties";
        List = "list", "Market Notices, and requests to join their list";
    }
}
