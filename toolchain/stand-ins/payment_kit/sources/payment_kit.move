/// Payments through a registry. There are no ephemeral payments, and no default registry.
module payment_kit::payment_kit;

use payment_kit::config::{Self, Value};
use std::{ascii::String, type_name};
use sui::{
    balance::{Self, Balance},
    clock::Clock,
    coin::Coin,
    derived_object,
    dynamic_field,
    event,
    vec_map::{Self, VecMap}
};

const EXPIRY: vector<u8> = b"epoch_expiration_duration";
const KEEPS_FUNDS: vector<u8> = b"registry_managed_funds";

#[error(code = 0)]
const EPaymentAlreadyExists: vector<u8> = b"The registry has a record of this very payment.";
#[error(code = 1)]
const EIncorrectAmount: vector<u8> = b"The coin is not worth the stated amount.";
#[error(code = 2)]
const EPaymentRecordDoesNotExist: vector<u8> = b"The registry has no such record.";
#[error(code = 3)]
const EPaymentRecordHasNotExpired: vector<u8> = b"The record is too young to delete.";
#[error(code = 4)]
const EUnauthorizedAdmin: vector<u8> = b"The cap is for another registry.";
#[error(code = 5)]
const ERegistryAlreadyExists: vector<u8> = b"That registry name is taken.";
#[error(code = 6)]
const ERegistryNameLengthIsNotAllowed: vector<u8> = b"A registry's name has 3 to 63 characters.";
#[error(code = 7)]
const ERegistryNameContainsInvalidCharacters: vector<u8> =
    b"A registry's name is made of a to z, 0 to 9 and inner hyphens.";
#[error(code = 8)]
const EInvalidNonce: vector<u8> = b"A nonce has 1 to 36 characters.";
#[error(code = 9)]
const ERegistryMustBeReceiver: vector<u8> = b"This registry keeps the funds itself.";
#[error(code = 10)]
const EReceiverMustBeProvided: vector<u8> = b"This registry needs to be told whom to pay.";
#[error(code = 11)]
const ERegistryBalanceDoesNotExist: vector<u8> = b"The registry has never held this coin.";

public struct Namespace has key { id: UID }

public struct PaymentRegistry has key {
    id: UID,
    cap_id: ID,
    config: VecMap<String, Value>,
    version: u16,
}

public struct RegistryAdminCap has key, store { id: UID, registry_id: ID }

public struct PaymentReceipt has copy, drop, store {
    payment_type: PaymentType,
    nonce: String,
    payment_amount: u64,
    receiver: address,
    coin_type: String,
    timestamp_ms: u64,
}

public enum PaymentType has copy, drop, store {
    Ephemeral,
    Registry(ID),
}

public struct PaymentKey<phantom T> has copy, drop, store {
    nonce: String,
    payment_amount: u64,
    receiver: address,
}

public struct PaymentRecord has copy, drop, store { epoch_at_time_of_record: u64 }

public struct BalanceKey<phantom T>() has copy, drop, store;

fun init(ctx: &mut TxContext) { transfer::share_object(Namespace { id: object::new(ctx) }) }

public fun create_registry(
    namespace: &mut Namespace,
    name: String,
    ctx: &mut TxContext,
): (PaymentRegistry, RegistryAdminCap) {
    check_name(name.as_bytes());
    if (derived_object::exists(&namespace.id, name)) abort ERegistryAlreadyExists;
    let id = derived_object::claim(&mut namespace.id, name);
    let cap = RegistryAdminCap { id: object::new(ctx), registry_id: id.to_inner() };
    (PaymentRegistry { id, cap_id: cap.id.to_inner(), config: vec_map::empty(), version: 0 }, cap)
}

public fun share(registry: PaymentRegistry) { transfer::share_object(registry) }

public fun process_registry_payment<T>(
    registry: &mut PaymentRegistry,
    nonce: String,
    payment_amount: u64,
    coin: Coin<T>,
    receiver: Option<address>,
    clock: &Clock,
    ctx: &mut TxContext,
): PaymentReceipt {
    let own = registry.id.to_address();
    let keeps_funds = registry.setting(KEEPS_FUNDS).contains(&config::new_bool(true));
    assert!(keeps_funds || receiver.is_some(), EReceiverMustBeProvided);
    let receiver = receiver.destroy_with_default(own);
    assert!(!keeps_funds || receiver == own, ERegistryMustBeReceiver);
    assert!(payment_amount == coin.value(), EIncorrectAmount);
    assert!(1 <= nonce.length() && nonce.length() < 37, EInvalidNonce);

    let key = create_payment_key<T>(nonce, payment_amount, receiver);
    if (registry.has_record(key)) abort EPaymentAlreadyExists;
    let record = PaymentRecord { epoch_at_time_of_record: ctx.epoch() };
    dynamic_field::add(&mut registry.id, key, record);

    if (keeps_funds) {
        if (!registry.has_held<T>()) {
            dynamic_field::add(&mut registry.id, BalanceKey<T>(), balance::zero<T>())
        };
        sui::coin::put(registry.funds(), coin)
    } else transfer::public_transfer(coin, receiver);

    let receipt = PaymentReceipt {
        payment_type: PaymentType::Registry(own.to_id()),
        nonce,
        payment_amount,
        receiver,
        coin_type: type_name::with_defining_ids<T>().into_string(),
        timestamp_ms: clock.timestamp_ms(),
    };
    event::emit(receipt);
    receipt
}

public fun withdraw_from_registry<T>(
    registry: &mut PaymentRegistry,
    cap: &RegistryAdminCap,
    ctx: &mut TxContext,
): Coin<T> {
    registry.check_cap(cap);
    assert!(registry.has_held<T>(), ERegistryBalanceDoesNotExist);
    sui::coin::from_balance(registry.funds<T>().withdraw_all(), ctx)
}

public fun create_payment_key<T>(
    nonce: String,
    payment_amount: u64,
    receiver: address,
): PaymentKey<T> {
    PaymentKey { nonce, payment_amount, receiver }
}

/// Anyone may, and that payment can then be made again.
public fun delete_payment_record<T>(
    registry: &mut PaymentRegistry,
    payment_key: PaymentKey<T>,
    ctx: &mut TxContext,
) {
    assert!(registry.has_record(payment_key), EPaymentRecordDoesNotExist);
    let PaymentRecord { epoch_at_time_of_record: paid } = dynamic_field::remove(
        &mut registry.id,
        payment_key,
    );
    let lifetime = registry.setting(EXPIRY).destroy_with_default(config::new_u64(30)).as_u64();
    if (ctx.epoch() < paid + lifetime) abort EPaymentRecordHasNotExpired
}

public fun set_config_epoch_expiration_duration(
    registry: &mut PaymentRegistry,
    cap: &RegistryAdminCap,
    epoch_expiration_duration: u64,
    _ctx: &mut TxContext,
) {
    registry.set(cap, EXPIRY, config::new_u64(epoch_expiration_duration))
}

public fun set_config_registry_managed_funds(
    registry: &mut PaymentRegistry,
    cap: &RegistryAdminCap,
    registry_managed_funds: bool,
    _ctx: &mut TxContext,
) {
    registry.set(cap, KEEPS_FUNDS, config::new_bool(registry_managed_funds))
}

fun setting(self: &PaymentRegistry, name: vector<u8>): Option<Value> {
    self.config.try_get(&name.to_ascii_string())
}

fun set(self: &mut PaymentRegistry, cap: &RegistryAdminCap, name: vector<u8>, value: Value) {
    self.check_cap(cap);
    let name = name.to_ascii_string();
    if (self.config.contains(&name)) *&mut self.config[&name] = value
    else self.config.insert(name, value)
}

fun has_record<T>(self: &PaymentRegistry, key: PaymentKey<T>): bool {
    dynamic_field::exists_with_type<_, PaymentRecord>(&self.id, key)
}

fun has_held<T>(self: &PaymentRegistry): bool {
    dynamic_field::exists_with_type<_, Balance<T>>(&self.id, BalanceKey<T>())
}

fun funds<T>(self: &mut PaymentRegistry): &mut Balance<T> {
    dynamic_field::borrow_mut(&mut self.id, BalanceKey<T>())
}

fun check_cap(self: &PaymentRegistry, cap: &RegistryAdminCap) {
    assert!(cap.id.to_inner() == self.cap_id, EUnauthorizedAdmin);
}

fun check_name(name: &vector<u8>) {
    let length = name.length();
    assert!(2 < length && length < 64, ERegistryNameLengthIsNotAllowed);
    let edges = b"abcdefghijklmnopqrstuvwxyz0123456789";
    let is_valid =
        edges.contains(&name[0]) && edges.contains(&name[length - 1]) &&
        name.all!(|byte| edges.contains(byte) || vector[*byte] == b"-");
    assert!(is_valid, ERegistryNameContainsInvalidCharacters);
}

#[test_only]
public fun init_for_testing(ctx: &mut TxContext) { init(ctx) }
