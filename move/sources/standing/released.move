/// Reads acts out of a credential's own fields, where the first two releases kept them, and where a
/// credential that has no record yet has its issue and its claim.
///
/// These are macros because a module's own tables take much of the size that Sui allows a package.
module sheepskin::released;

use sheepskin::{attestation::Attestation, ruling::{Self, Entry}, status};

/// Also gives the replacement that it names, if any.
public(package) macro fun acts_of($attestation: &Attestation): (vector<Entry>, Option<ID>) {
    let attestation = $attestation;
    let id = object::id(attestation);
    let office = status::keeper_rank();
    let (revisions, holder) = (attestation.revisions(), attestation.holder());
    let issue = ruling::new_entry(id, ruling::issue(), 0, office, *revisions[0].issued());
    let mut entries = vector[issue.seating(holder.seat_before(0))];

    let mut numbers = vector[];
    revisions.do_ref!(|it| {
        numbers.push_back(it.number());
        if (numbers.length() > 1) {
            entries.push_back(
                ruling::new_entry(
                    id,
                    ruling::amend(numbers, *it.commitment()),
                    0,
                    office,
                    *it.issued(),
                ),
            )
        };
    });
    holder.recovered().length().do!(|index| {
        let recovery = holder.recovered()[index];
        let deed = ruling::finish_recovery(recovery);
        let entry = ruling::new_entry(id, deed, 0, office, recovery.started());
        entries.push_back(entry.seating(holder.seat_before(index + 1)));
    });

    let mut passed_to = option::none();
    attestation.changes().do_ref!(|it| {
        let (status, reason, rank) = (it.status(), it.reason(), it.rank());
        let replacement = status.replacement();
        let deed = if (replacement.is_some()) ruling::issue()
        else if (status.is_void()) ruling::void()
        else if (status.is_active()) ruling::lift(0, true)
        else ruling::impose(status, reason, rank);
        if (replacement.is_some()) passed_to = replacement;
        let on = replacement.destroy_with_default(id);
        entries.push_back(ruling::new_entry(on, deed, reason, rank, it.act()));
    });
    (entries, passed_to)
}

/// The acts of a replaced credential, and then those of its replacement. `was_undone` says that a
/// release's `undo` brought the first back, so that it went on by itself.
public(package) macro fun joined(
    $earlier: vector<Entry>,
    $own: vector<Entry>,
    $was_undone: bool,
): vector<Entry> {
    let (mut earlier, own, was_undone) = ($earlier, $own, $was_undone);
    let issued_ms = own[0].act().at_ms();
    let copied = own.count!(|it| it.act().at_ms() <= issued_ms && !it.is_issue());
    // The first release passed on no sanction of the office's own, and the second copied those that
    // it meant to, unless there were a hundred or more.
    if (!was_undone && copied < 100) {
        earlier.length().do!(|position| {
            if (earlier[position].rank() == status::keeper_rank()) earlier[position].confine()
        });
    };
    earlier.append(own.filter!(|it| !was_undone || it.act().at_ms() >= issued_ms));
    earlier
}
