// The time slider and its play button.

import { byId, fill, icon } from "./dom.js";
import { clamp } from "./geometry.js";

const WHOLE_PLAN_MS = 30000; // how long a plan takes to play at normal speed

export class Player {
  #frame = null;
  timeS = 0;

  constructor(onTime) {
    Object.assign(this, { onTime, slider: byId("time"), button: byId("play") });
    this.slider.oninput = () => this.seek(this.slider.valueAsNumber);
    this.button.onclick = () => (this.#frame === null ? this.#play() : this.pause());
    this.pause();
  }

  /** Takes the hours of a plan, staying at the same time as far as they allow. */
  show(clock, { startS, endS }) {
    Object.assign(this, { clock, startS, endS });
    Object.assign(this.slider, { min: Math.floor(startS), max: Math.ceil(endS) });
    this.seek(this.timeS);
  }

  seek(timeS) {
    this.timeS = clamp(timeS, this.startS, this.endS);
    this.slider.value = this.timeS;
    this.slider.ariaValueText = byId("now").textContent = this.clock.tell(this.timeS);
    this.onTime(this.timeS);
  }

  pause() {
    cancelAnimationFrame(this.#frame);
    this.#frame = null;
    fill(this.button, icon("play")).ariaLabel = "Play";
  }

  #play() {
    if (this.timeS >= this.endS) this.seek(this.startS);
    let thenMs;
    const advance = (nowMs) => {
      const share = (byId("speed").value * (nowMs - (thenMs ?? nowMs))) / WHOLE_PLAN_MS;
      thenMs = nowMs;
      this.seek(this.timeS + share * (this.endS - this.startS));
      if (this.timeS < this.endS) this.#frame = requestAnimationFrame(advance);
      else this.pause();
    };
    this.#frame = requestAnimationFrame(advance);
    fill(this.button, icon("pause")).ariaLabel = "Pause";
  }
}
