/** Something that makes edges by running a program of its own, and so moves the kernel's time itself: an MCU. */
export interface Engine {
  /**
   * Runs on to `until`, calling `Kernel.advanceTo` before it drives or samples a net, and never with a later time.
   * It may return sooner, and must soon after a call of its own has made `interrupted` true.
   * It has done all its work before `Kernel.now` when it returns, and leaves `Kernel.now` at `until` unless it was early.
   */
  run(until: number, interrupted: () => boolean): void;
}
