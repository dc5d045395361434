"""The closed sets of words that outcomes use. A member is its stored and printed string."""

from enum import StrEnum, auto


class Word(StrEnum):
    """A member prints as its string does, in a digest or a `repr` too."""

    __repr__ = str.__repr__


class Event(Word):
    """What an outcome is."""

    CHARGE = auto()
    RENEWED = auto()
    LAPSED = auto()
    NOTIFIED = auto()
    REFUSAL = auto()
    FINDING = auto()
    FORFEITED = auto()
    THROTTLE = auto()
    LIMIT_REACHED = auto()
    SUSPENSION = auto()
    REACTIVATION = auto()
    BILL = auto()
    ALBUM_REMOVABLE = auto()
    RESTATED = auto()


class Kind(Word):
    """Which charge, renewal, notice, refusal or finding an outcome is."""

    # Charges. A plan, an option or mTON is also what is renewed or lapses.
    CALL = auto()
    SMS = auto()
    MMS = auto()
    DATA = auto()
    PLAN = auto()
    OPTION = auto()
    FAVOURITE = auto()
    MINIMUM = auto()
    FEE = auto()
    DISCOUNT = auto()
    INSTALMENT = auto()
    PENALTY = auto()
    ROUNDING = auto()
    MELODY = auto()
    MTON_FEE = auto()
    OTHER = auto()
    MTON = auto()

    # Notices
    PLAN_ON = auto()
    PLAN_OFF = auto()
    AT_80_PERCENT = "80_percent"
    AT_100_PERCENT = "100_percent"
    RENEWAL = auto()
    SPEND = auto()

    # Refusals. Each is a finding where the operator carried the order out all the same.
    NOT_ELIGIBLE = auto()
    SUSPENDED = auto()
    INSUFFICIENT_FUNDS = auto()
    PLAN_ACTIVE = auto()
    NO_PLAN = auto()
    OPTION_ACTIVE = auto()
    NO_OPTION = auto()
    TARIFF_CLOSED = auto()
    ONE_SWITCH_PER_PERIOD = auto()
    COMMITMENT_RUNNING = auto()
    DEBT_OUTSTANDING = auto()
    LIMIT_NOT_REACHED = auto()
    UNKNOWN_COMMAND = auto()
    NOT_SUBSCRIBED = auto()
    ALREADY_SUBSCRIBED = auto()
    NOT_IN_ALBUM = auto()

    # Findings
    UNPRICED = auto()
    NO_SERVICE = auto()
    ALREADY_ACTIVE = auto()
    OVERDRAWN = auto()
    BARRED_USAGE = auto()
    OVER_LIMIT = auto()
    WRONGFUL_SUSPENSION = auto()
    LATE_ANSWER = auto()
    TERM_NOT_OFFERED = auto()


class Point(Word):
    """What may be contested, though it is no finding: it rests on what the records lack."""

    NO_ANSWER = auto()
    LATE_REACTIVATION = auto()
    ABOVE_HOME_PRICE = auto()
    EXIT_AFTER_RISE = auto()
    NETWORK_FEE_TWICE = auto()


class Presumed(Word):
    """What partial records may have left out."""

    RUNNING_PLAN = auto()
    RUNNING_OPTION = auto()
    LIMIT_LEVEL = auto()
    MISSING_TOPUP = auto()
    UNLISTED_USAGE = auto()
    FAVOURITE = auto()
    PORTED_NUMBER = auto()
    NETWORK_FEE = auto()


class Basis(Word):
    """What a figure rests on, the firmest first."""

    PUBLISHED = auto()
    STATED = auto()  # an amount in the line's own records, such as an instalment
    PRICE_LIST = auto()
    ASSUMED = auto()
    INFERRED = auto()  # the usual price among the operator's own charges
    EXAMPLE = auto()
    CHARGED = auto()  # the operator's figure, taken for want of a price
    UNKNOWN = auto()


class Free(Word):
    """Why a usage record, or the rest of one, costs nothing."""

    INCOMING = auto()
    EMPTY = auto()
    FREE_NUMBER = auto()
    UNLIMITED = auto()
    THROTTLED = auto()
    BARRED = auto()


class Origin(Word):
    """What gave an allowance, in the order of spending."""

    WEEKEND = auto()
    FAVOURITE = auto()
    PLAN = auto()
    TARIFF = auto()
    OPTION = auto()


class Stage(Word):
    """How far a subscription has come."""

    UNOPENED = auto()
    RUNNING = auto()
    TERMINATED = auto()


class Topic(Word):
    """What shared code cites a clause for. Each set of terms names its own clause for it."""

    SCOPE = auto()  # an order that these terms do not know
    USAGE = auto()
    UNLIMITED = auto()  # data of an app that a plan includes without limit
    FAVOURITE = auto()
    OPTION = auto()
    FORFEIT = auto()
    OTHER = auto()  # a charge that the records state
    GIFT = auto()
    MISTYPED = auto()  # a charge for a mistyped command or number gives no claim

    PLAN = auto()  # taking one
    PLAN_ELIGIBILITY = auto()
    PLAN_OFF = auto()  # giving one up, and having one at a time
    RENEWAL = auto()
    LAPSE = auto()
    LAST_RENEWAL = auto()  # renewals stop with the subscription
    PLAN_NOTICE = auto()

    BILL = auto()
    FEE = auto()
    MINIMUM = auto()
    COUNTED = auto()  # what counts toward the minimum
    PRORATION = auto()
    PRORATION_ON_SWITCH = auto()

    ONE_SWITCH = auto()
    COMMIT = auto()
    DISCOUNT = auto()
    DOWNGRADE = auto()
    PENALTY = auto()

    REQUEST = auto()  # a suspension on request
    LIMIT = auto()  # a suspension at a spending limit
    BARRED = auto()  # use of a suspended line
