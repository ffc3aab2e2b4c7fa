// The clock, the slider over its day, and playing.

import { notify } from "./notices.js";
import { change, parseTime, view, watch } from "./view.js";

const DAY = 86_400_000;
const FRAME = 50;
const [play, slider, clock, speed] = ["play", "slider", "clock", "speed"].map((id) => document.getElementById(id));
const midnight = () => Math.floor(view.time / DAY) * DAY;
let timer = null;

export function setPlaying(playing) {
  let [last, carried] = [performance.now(), 0];

  function advance() {
    const now = performance.now();
    carried += (now - last) * speed.value;
    last = now;
    if (carried < 1000) return;
    change({ time: view.time + carried - (carried % 1000) });
    carried %= 1000;
  }
  clearInterval(timer);
  timer = playing ? setInterval(advance, FRAME) : null;
  play.ariaPressed = playing;
}

play.onclick = () => setPlaying(timer === null);
slider.oninput = () => change({ time: midnight() + 1000 * slider.valueAsNumber });
clock.onfocus = () => setPlaying(false);
clock.onchange = () => {
  const time = parseTime(clock.value);
  const refusal = `"${clock.value}" is not a time. Write it like 2026-04-27 12:00.`;
  notify("clock", Number.isNaN(time) ? [refusal] : [], "error");
  change({ time: Number.isNaN(time) ? view.time : time });
};
document.getElementById("now").onclick = () => change({ time: 1000 * Math.round(Date.now() / 1000) });
watch((changes) => {
  if (!("time" in changes)) return;
  slider.value = (view.time - midnight()) / 1000;
  slider.ariaValueText = clock.value = Geocov.text.time(view.time);
});
