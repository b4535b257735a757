mod working;

pub use self::working::Working;
