// Errors and warnings over the map. Each topic holds only its latest.

const { element } = Geocov;
const LABELS = {
  half_angle_deg: "the half-angle",
  min_elevation_deg: "the mask",
  roll_deg: "roll",
  pitch_deg: "pitch",
  target: "the target",
};
const NO_CONTROL = /`(crs|encoding|layer|lon_column|tolerance_m)`/;
const topics = new Map();
const dismissed = new Set();

/** Messages that differ only in their figures are one message, which is dismissed once. */
const kindOf = (message) => message.replace(/[\d,.]+/g, "");

function worded(message) {
  const text = message.replace(/`(\w+)`/g, (_, name) => LABELS[name] ?? name);
  const opensWithLabel = /^`(\w+)`/.exec(message)?.[1] in LABELS;
  const elsewhere = NO_CONTROL.test(message) ? " The command line and the API have that option." : "";
  return (opensWithLabel ? text[0].toUpperCase() + text.slice(1) : text) + elsewhere;
}

export function notify(topic, messages = [], level = "warning") {
  const shown = messages.filter((message) => level === "error" || !dismissed.has(kindOf(message)));
  const signature = JSON.stringify([shown.map(kindOf), level]);
  if (topics.get(topic)?.signature !== signature || !topics.get(topic).notices.every((one) => one.isConnected)) {
    topics.get(topic)?.notices.forEach((notice) => notice.remove());
    topics.set(topic, { signature, notices: shown.map((message) => add(message, level)) });
  }
  // In place, so that the button under the pointer survives an animation.
  topics.get(topic).notices.forEach((notice, index) => (notice.firstChild.textContent = worded(shown[index])));
}

export const fail = (topic, error) => notify(topic, [error.message], "error");

function add(message, level) {
  const close = element("button", { type: "button", className: "link", ariaLabel: "Dismiss" }, "✕");
  const notice = element("div", { className: `notice ${level}` }, element("span"), close);
  close.onclick = () => {
    dismissed.add(kindOf(message));
    notice.remove();
  };
  document.getElementById("notices").append(notice);
  return notice;
}
