/** Whether two types are the very same, so that `any` and a wider type both fail. */
export type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;

/** Compiles only if it is given `true`. */
export type Holds<Claim extends true> = Claim;
