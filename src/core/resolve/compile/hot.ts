// When compiling begins to pay.

/** A node is compiled once it has been asked for this often, so that start-up generates no code. */
export const HOT = 32;
