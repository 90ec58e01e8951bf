// Values that several formats and routes hold.
import * as z from 'zod';

/** An object's ID or an address, as Sui writes it. */
export const idSchema = z
  .string()
  .regex(/^0x[0-9a-f]{64}$/, 'expected 0x and 64 hexadecimal digits');

export const keySchema = z.string().regex(/^[\w-]{43}$/, 'expected 32 bytes in base64url');

/** A transcript that was ordered has the order's ID for its serial, where no student number was known. */
export function isOrderId(serial: string): boolean {
  return idSchema.safeParse(serial).success;
}
