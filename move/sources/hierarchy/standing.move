/// A member's standing, kept as the list of its changes, with who made each and when. A change made
/// with a key that turns out to have been stolen stops counting, with no further step.
///
/// Retirement and theft are worked out apart, so that clearing the one leaves the other.
module sheepskin::standing;

use sheepskin::{accreditation::{Self, Standing}, federation::Federation, lists, role, team};

/// For each rank below the cap, so that no thief can fill the list against those above.
const MAX_CHANGES: u64 = 32;
const CHANGES: vector<u8> = b"standing";
/// What each change clears if it is a reinstatement, for which `Change` has no field. Those of the
/// first two releases have no entry, and cleared both.
const CLEARS: vector<u8> = b"clears";
const BOTH: u8 = 0;
const RETIREMENT: u8 = 1;
const THEFT: u8 = 2;

#[error(code = 0)]
const ETooManyStandingChanges: vector<u8> =
    b"This authority has changed the member's standing too often. Ask a higher one.";

public struct Change has copy, drop, store {
    asked: Standing,
    /// The depth of the ancestor that asked, which names it. The cap's is 0.
    rank: u8,
    /// 0 for the standing that a member had before changes were recorded.
    at_ms: u64,
}

public fun of(federation: &Federation, number: u32): Standing {
    along(federation, number, option::none()).pop_back()
}

/// Oldest first.
public fun changes(federation: &Federation, number: u32): vector<Change> {
    lists::read(federation.uid(), lists::key(CHANGES, number))
}

/// Whether the key that acted under that number, or one above it, is now known to have been compromised then.
public(package) fun was_compromised(federation: &Federation, number: u32, time_ms: u64): bool {
    actor_compromised_since(federation, number, time_ms).is_some_and!(|it| *it <= time_ms)
}

/// As `compromised_since`, for whoever acts under that number.
public(package) fun actor_compromised_since(
    federation: &Federation,
    number: u32,
    enough_ms: u64,
): Option<u64> {
    compromised_since(federation, team::person_behind(federation, number), option::some(enough_ms))
}

/// The earliest compromise of that member's key, or of one above it. Any at or before `enough_ms` will
/// do, so that once a theft is dated, nothing that the thief built below it is worked through.
fun compromised_since(federation: &Federation, number: u32, enough_ms: Option<u64>): Option<u64> {
    let mut earliest = option::none();
    along(federation, number, enough_ms).do!(
        |standing| standing.compromised_since().do!(|since_ms| {
            earliest = option::some(since_ms.min(earliest.destroy_with_default(since_ms)));
        }),
    );
    earliest
}

/// Whether a thief could read the secret of a claim link that was made and used at those times. `offices`
/// are that of its maker, and then those that had been appointed down its line.
public(package) fun could_thief_read(
    federation: &Federation,
    offices: vector<u32>,
    made_ms: u64,
    used_ms: u64,
): bool {
    let own = offices[0];
    let is_apart = team::are_links_apart(federation, own, made_ms);
    // A key of its own is not open to whoever had left when the link was made.
    let earliest_ms = if (is_apart) made_ms else 0;

    // Then no successor is looked at, or a former stand-in's ancestors could make every later link dear.
    let was_kept = offices.length() > 1 && was_active(federation, own, earliest_ms, used_ms);

    (if (was_kept) vector[own] else offices).any!(|office| {
        let mut keys = accused(federation, *office);
        if (*office != own) keys.push_back(*office);
        keys.any!(|key| {
            let member = federation.accreditation(*key);
            let may_read = !is_apart || role::to_see_links().is_given_to(&member.role());
            may_read && compromised_since(federation, *key, option::none()).is_some_and!(|since_ms| {
                let (joined_ms, to_ms) = if (!member.is_person()) (0, used_ms)
                else (member.span().from_ms(), served_until(federation, *key, used_ms));
                let from_ms = (*since_ms).max(earliest_ms).max(joined_ms);
                from_ms <= to_ms &&
                (*office == own || !was_active(federation, own, from_ms, to_ms))
            })
        })
    })
}

/// Whether the member was in force for all of that time, by what anyone had said until its end.
fun was_active(federation: &Federation, number: u32, from_ms: u64, to_ms: u64): bool {
    federation.lineage(number).all!(|link| {
        let (member, changes) = (federation.accreditation(*link), changes(federation, *link));
        let at_first = if (changes.is_empty()) member.standing()
        else outcome(federation, *link, changes.filter!(|it| it.at_ms <= from_ms), &vector[]);
        at_first == accreditation::active() &&
        !changes.any!(|it| from_ms < it.at_ms && it.at_ms <= to_ms) &&
        member.span().includes(from_ms) &&
        member.span().includes(to_ms)
    })
}

/// The office's people whom an honest key has ever accused. Those whom only a thief did are not looked up.
fun accused(federation: &Federation, office: u32): vector<u32> {
    let mut robbed = team::robbed(federation, office);
    let mut people = vector[];
    if (robbed.is_empty()) return people;
    let above = along(federation, office, option::none());
    while (!robbed.is_empty()) {
        let (person, rank, at_ms) = robbed.pop_back().unpack();
        if (!any_compromised(&above, rank as u64, at_ms)) people.push_back(person);
    };
    people
}

/// That time if the person was in force then, and otherwise when they had been removed, on anyone's word.
fun served_until(federation: &Federation, person: u32, time_ms: u64): u64 {
    let changes = changes(federation, person).filter!(|it| it.at_ms <= time_ms);
    let (retirement, theft, removed_ms) = replay(federation, person, changes, &vector[]);
    if (retirement == accreditation::active() && theft == retirement) time_ms else removed_ms
}

public(package) fun change(
    federation: &mut Federation,
    number: u32,
    asked: Standing,
    rank: u8,
    at_ms: u64,
) {
    let mut changes = changes(federation, number);
    let recorded = federation.accreditation(number).standing();
    if (changes.is_empty() && recorded != accreditation::active()) {
        changes.push_back(Change { asked: recorded, rank: recorded.rank_or(rank), at_ms: 0 });
    };
    let mut above = along(federation, number, option::none());
    above.pop_back();
    let (retirement, theft, _) = replay(federation, number, changes, &above);
    let is_of_theft = if (asked == accreditation::active()) theft != asked
    else asked.compromised_since().is_some();
    (if (is_of_theft) theft else retirement).check_change(asked, rank);
    let made = changes.count!(|change| change.rank == rank);
    assert!(rank == 0 || made < MAX_CHANGES, ETooManyStandingChanges);

    if (asked == accreditation::active()) {
        let clears = lists::edit(federation.uid_mut(), lists::key(CLEARS, number));
        while (clears.length() < changes.length()) clears.push_back(BOTH);
        clears.push_back(if (is_of_theft) THEFT else RETIREMENT);
    };
    changes.push_back(Change { asked, rank, at_ms });
    *lists::edit(federation.uid_mut(), lists::key(CHANGES, number)) = changes;
    let standing = outcome(federation, number, changes, &vector[]);
    federation.accreditation_mut(number).set_standing(standing);
}

/// From the root down, since whether a change counts depends only on the standings above it. It ends
/// at the first link that was compromised by `enough_ms`.
fun along(federation: &Federation, number: u32, enough_ms: Option<u64>): vector<Standing> {
    let mut standings = vector<Standing>[];
    let mut is_in_doubt = false;
    federation.lineage(number).any!(|link| {
        let changes = if (is_in_doubt) changes(federation, *link)
        else vector[];
        let standing = if (changes.is_empty()) federation.accreditation(*link).standing()
        else outcome(federation, *link, changes, &standings);
        standings.push_back(standing);
        standing.compromised_since().is_some_and!(|since_ms| {
            is_in_doubt = true;
            enough_ms.is_some_and!(|it| *since_ms <= *it)
        })
    });
    standings
}

/// A theft shows before a retirement.
fun outcome(
    federation: &Federation,
    number: u32,
    changes: vector<Change>,
    above: &vector<Standing>,
): Standing {
    let (retirement, theft, _) = replay(federation, number, changes, above);
    if (theft == accreditation::active()) retirement else theft
}

/// Also gives the time of the last change that found the member in force.
fun replay(
    federation: &Federation,
    number: u32,
    changes: vector<Change>,
    above: &vector<Standing>,
): (Standing, Standing, u64) {
    let active = accreditation::active();
    let clears = if (changes.any!(|it| it.asked == active)) {
        lists::read<u8>(federation.uid(), lists::key(CLEARS, number))
    } else vector[];
    let (mut retirement, mut theft) = (active, active);
    let mut removed_ms = 0;
    changes.length().do!(|position| {
        let Change { asked, rank, at_ms } = changes[position];
        let concerns = if (asked.compromised_since().is_some()) THEFT
        else if (asked != active) RETIREMENT
        else if (position < clears.length()) clears[position]
        else BOTH;
        if (at_ms == 0 || !any_compromised(above, rank as u64, at_ms)) {
            if (retirement == active && theft == active) removed_ms = at_ms;
            if (concerns != THEFT) retirement = retirement.after(asked, rank);
            if (concerns != RETIREMENT) theft = theft.after(asked, rank);
        };
    });
    (retirement, theft, removed_ms)
}

/// Among the first `depth` links of a chain.
fun any_compromised(standings: &vector<Standing>, depth: u64, time_ms: u64): bool {
    let first = standings.find_index!(|standing| {
        (*standing).compromised_since().is_some_and!(|since_ms| *since_ms <= time_ms)
    });
    first.is_some_and!(|index| *index < depth)
}
