// A collection for what comes and goes with every request. A Set or an array that does so replaces
// its storage all the time, and the discarded storage keeps whole requests from being collected.

/** A member's place in a roster, which is needed to take it out again. */
export class Seat<T> {
  before: Seat<T> = this;
  after: Seat<T> = this;

  constructor(public member: T | undefined) {}

  /** Later calls do nothing. */
  leave(): void {
    this.before.after = this.after;
    this.after.before = this.before;
    this.before = this.after = this;
    this.member = undefined;
  }
}

/** Members in the order in which they came, as a ring of seats. */
export class Roster<T> {
  /** The one seat that has no member. */
  readonly #end = new Seat<T>(undefined);

  get isEmpty(): boolean {
    return this.#end.after === this.#end;
  }

  /** A copy, so that members may leave while it is gone through. */
  get members(): T[] {
    const members: T[] = [];
    for (let seat = this.#end.after; seat !== this.#end; seat = seat.after) {
      members.push(seat.member!);
    }
    return members;
  }

  add(member: T): Seat<T> {
    const seat = new Seat(member);
    seat.before = this.#end.before;
    seat.after = this.#end;
    seat.before.after = this.#end.before = seat;
    return seat;
  }
}
