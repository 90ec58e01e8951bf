/// What each role in an office may do. Every action asks for one of these, through `office::check_permitted`.
module sheepskin::role;

use std::string::String;

const AGENT: vector<u8> = b"agent";
const CLERK: vector<u8> = b"clerk";
const REGISTRAR: vector<u8> = b"registrar";

#[error(code = 0)]
const EUnknownRole: vector<u8> = b"A role is agent, clerk or registrar.";

/// The roles that have it.
public struct Permission(vector<vector<u8>>) has copy, drop;

/// To read the office's records, orders and requests, and to keep the secret that opens them.
public fun to_read(): Permission { Permission(vector[AGENT, CLERK, REGISTRAR]) }

/// To issue the transcript that an open order asks for, and to report on the office's routine.
public fun to_answer(): Permission { to_read() }

public fun to_issue(): Permission { Permission(vector[CLERK, REGISTRAR]) }

/// To settle an order with a transcript that exists, and to store a copy that a student asks for.
public fun to_fulfil(): Permission { Permission(vector[CLERK, REGISTRAR]) }

/// To amend a credential, and to replace a voided one.
public fun to_correct(): Permission { Permission(vector[REGISTRAR]) }

/// To suspend, revoke and reinstate.
public fun to_sanction(): Permission { Permission(vector[REGISTRAR]) }

public fun to_void(): Permission { Permission(vector[REGISTRAR]) }

/// To start or decline a recovery, and to confirm a holder.
public fun to_recover(): Permission { Permission(vector[REGISTRAR]) }

/// To make anybody's claim link again, and to replace one.
public fun to_relink(): Permission { Permission(vector[REGISTRAR]) }

/// To read claim links that others made. Move cannot see which of them were left for an agent.
public(package) fun to_see_links(): Permission { Permission(vector[AGENT, REGISTRAR]) }

/// To set the fee, clear a bill, refund and withdraw.
public fun to_keep_till(): Permission { Permission(vector[REGISTRAR]) }

public fun is_given_to(self: Permission, role: &String): bool { self.0.contains(role.as_bytes()) }

public(package) fun registrar(): String { REGISTRAR.to_string() }

public(package) fun check_known(role: &String) {
    assert!(to_read().is_given_to(role), EUnknownRole);
}
