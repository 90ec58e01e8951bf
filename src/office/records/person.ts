export interface Hold {
  reason: string;
  since: number;
}

/** Where a student's next credential goes. Only a `confirmed` one is used. */
export type Account =
  | { state: 'none'; address: null }
  | {
      /** Of the other two, `address` is where a credential has gone, or is about to. */
      state: 'confirmed' | 'moved' | 'recovering';
      address: string;
    };
