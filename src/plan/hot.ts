/** A node is compiled once it has been asked for this often, so a cold start generates no code. */
export const HOT = 32;
