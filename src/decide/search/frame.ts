import { type Cover, NOWHERE } from "./cover.js";
import { BOTH, LEFT, RIGHT, type Split } from "./split.js";

/** Later than any frame. */
export const NEVER = 0x3fffffff;

/** What the walk remembers of a pair of nodes. */
export class Memo {
  cover = NOWHERE;
  /** The frame that is walking the pair now. */
  frame: Frame | undefined = undefined;
  /** The serial number of the oldest frame that a cycle led back to, if the cover counts on one that is unfinished. */
  relies = NEVER;
  /** The sides that are sure to move on the way to such a cycle's last edge. */
  moves = BOTH;
  /** The sides that took the step when the pair was last walked; none before the first time. */
  sides = 0;
  /** The last start from which it was walked, and how often. */
  start = -1;
  walks = 0;
}

/** A pair on the current path. */
export class Frame {
  /** How many of the two arms have been begun. */
  arms = 0;
  thenCover = NOWHERE;
  elseCover = NOWHERE;
  relies = NEVER;
  moves = BOTH;
  /** Whether a cycle led back here. */
  assumed = false;
  /** The serial number of the last frame, up to this one, in which each side moved. */
  readonly leftMoved: number;
  readonly rightMoved: number;

  constructor(
    readonly parent: Frame | undefined,
    readonly serial: number,
    readonly left: number,
    readonly right: number,
    readonly memo: Memo,
    readonly split: Split,
    readonly care: number,
    /** How many memos were provisional when the frame began. */
    readonly provisional: number,
  ) {
    this.leftMoved = split.sides & LEFT ? serial : (parent?.leftMoved ?? -1);
    this.rightMoved = split.sides & RIGHT ? serial : (parent?.rightMoved ?? -1);
  }

  /** The sides that move from an earlier frame's pair to this frame's arms. */
  movedSince(serial: number): number {
    return (this.leftMoved >= serial ? LEFT : 0) | (this.rightMoved >= serial ? RIGHT : 0);
  }

  /** Records the cover of the current arm. */
  settle(cover: Cover): void {
    if (this.arms === 1) this.thenCover = cover;
    else this.elseCover = cover;
  }

  rely(serial: number, moves: number): void {
    this.relies = Math.min(this.relies, serial);
    this.moves &= this.split.sides | moves;
  }
}
