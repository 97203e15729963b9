// The replay's controls, and its part of the page's address.
import { followGestures } from "./gestures.js";
import { Painter } from "./painter.js";
import { orderText, robotText, timeFrom, timeText } from "./story.js";

/** Milliseconds between changes of the robot's story while it plays. */
const SLOW_UPDATE = 500;
const PAN_PIXELS = 60;
const CLICK_PIXELS = 14;

/** A page that is embedded as text, as in a notebook, has no address of its own. */
const HAS_ADDRESS = location.protocol !== "about:";

/** @template {HTMLElement} Element @param {string} id @param {new () => Element} kind */
function byId(id, kind) {
  const element = document.getElementById(id);
  if (!(element instanceof kind)) throw new Error(`the page lacks #${id}`);
  return element;
}

export class Player {
  /** @param {import("./motion.js").Motion} motion */
  constructor(motion) {
    this.motion = motion;
    this.painter = new Painter(byId("floor", HTMLCanvasElement), motion);
    this.slider = byId("time", HTMLInputElement);
    this.speed = byId("speed", HTMLSelectElement);
    this.time = motion.scene.from;
    this.isPlaying = false;
    this.chosen = -1;
    this.blocker = -1;
    /** @type {HTMLTableRowElement | null} The order that is followed. */
    this.order = null;
    /** Whether the reader has done something since the address was last read or written. */
    this.isAddressOld = false;
    this.lastFrame = 0;
    this.lastSlowUpdate = 0;
    this.isFrameAsked = false;
    this.listen();
    this.follow(location.hash);
    this.draw();
  }

  listen() {
    const { painter } = this;
    const redraw = () => this.askForFrame();
    followGestures(painter, redraw, (place) => this.chooseAt(place));
    byId("play", HTMLButtonElement).addEventListener("click", () => this.play(!this.isPlaying));
    for (const [id, key] of [["closer", "+"], ["further", "-"], ["whole", "0"]]) byId(id, HTMLButtonElement).addEventListener("click", () => this.press(key, false));
    this.slider.addEventListener("input", () => this.seek(this.slider.valueAsNumber));
    byId("layers", HTMLElement).addEventListener("change", redraw);
    const go = byId("go", HTMLInputElement);
    go.addEventListener("change", () => {
      const time = timeFrom(this.motion.scene, go.value, this.time);
      go.setCustomValidity(Number.isNaN(time) ? "Write a time such as 14:30." : "");
      if (go.reportValidity()) this.goTo(time);
    });
    byId("replay", HTMLElement).addEventListener("keydown", (event) => {
      const isOurs = event.target === painter.canvas || event.target === this.slider;
      const key = event.key.length === 1 ? event.key.toLowerCase() : event.key;
      if (isOurs && !event.ctrlKey && !event.metaKey && !event.altKey && this.press(key, event.shiftKey)) event.preventDefault();
    });
    addEventListener("hashchange", () => this.follow(location.hash));
    // A link to the moment that the address already has changes nothing by itself.
    document.addEventListener("click", (event) => {
      const link = event.target instanceof HTMLAnchorElement ? event.target.getAttribute("href") : null;
      if (!link?.startsWith("#t=") || (HAS_ADDRESS && link !== location.hash)) return;
      event.preventDefault();
      this.follow(link);
    });
    new ResizeObserver(redraw).observe(painter.canvas);
    const recolour = () => {
      painter.forgetColours();
      this.draw();
    };
    for (const query of ["(prefers-color-scheme: dark)", "print"]) matchMedia(query).addEventListener("change", recolour);
  }

  /** Returns whether the key has a meaning. @param {string} key @param {boolean} withShift */
  press(key, withShift) {
    const { painter } = this;
    const zoom = (/** @type {number} */ factor) => painter.zoom(factor, painter.canvas.clientWidth / 2, painter.canvas.clientHeight / 2);
    const step = (/** @type {number} */ way) => (withShift ? painter.pan(-way * PAN_PIXELS, 0) : this.seek(this.time + way * Number(this.speed.value)));
    const count = this.motion.tracks.length;
    /** @type {Record<string, () => void>} */
    const meanings = {
      " ": () => this.play(!this.isPlaying),
      ArrowLeft: () => step(-1),
      ArrowRight: () => step(1),
      ArrowUp: () => painter.pan(0, PAN_PIXELS),
      ArrowDown: () => painter.pan(0, -PAN_PIXELS),
      Home: () => this.seek(0),
      End: () => this.seek(Infinity),
      "+": () => zoom(1.5),
      "=": () => zoom(1.5),
      "-": () => zoom(1 / 1.5),
      0: () => painter.showAll(),
      n: () => this.choose((this.chosen + 1) % count),
      p: () => this.choose((Math.max(0, this.chosen) + count - 1) % count),
      Escape: () => this.choose(-1),
    };
    if (!Object.hasOwn(meanings, key)) return false;
    meanings[key]();
    this.askForFrame();
    return true;
  }

  /** @param {number} robot -1 for none. */
  choose(robot) {
    [this.chosen, this.order, this.isAddressOld] = [robot, null, true];
    if (robot >= 0) this.painter.bringIntoView(this.motion.robotAt(robot, this.time));
    this.askForFrame();
  }

  /** @param {{x: number, y: number}} place */
  chooseAt({ x, y }) {
    let [nearest, chosen] = [Math.max(0.7, CLICK_PIXELS / this.painter.scale), -1];
    this.motion.tracks.forEach((_, robot) => {
      const there = this.motion.robotAt(robot, this.time);
      const distance = Math.hypot(there.x - x, there.y - y);
      if (distance < nearest) [nearest, chosen] = [distance, robot];
    });
    this.choose(chosen);
  }

  /** @param {number} time */
  seek(time) {
    this.time = Math.max(this.motion.scene.from, Math.min(this.motion.scene.to, time));
    this.isAddressOld = true;
    byId("outside", HTMLElement).hidden = true;
    this.askForFrame();
  }

  /** The same, with a warning if the replay lacks that moment. @param {number} time */
  goTo(time) {
    this.seek(time);
    byId("outside", HTMLElement).hidden = Math.abs(this.time - time) < 1;
  }

  get station() {
    return this.motion.scene.stations.find(({ name }) => name === this.order?.cells[1].textContent);
  }

  /** @param {boolean} isOn */
  play(isOn) {
    if (isOn && this.time >= this.motion.scene.to) this.seek(0);
    this.isPlaying = isOn;
    this.lastFrame = performance.now();
    byId("play", HTMLButtonElement).textContent = isOn ? "Pause" : "Play";
    this.askForFrame();
  }

  /** An address without a moment, as after Back, only pauses the replay. @param {string} address */
  follow(address) {
    const parts = new URLSearchParams(address.slice(1));
    const [time, robot] = [parseFloat(parts.get("t") ?? ""), parseInt(parts.get("robot") ?? "")];
    this.play(false);
    if (!Number.isNaN(time)) this.goTo(time);
    this.isAddressOld = false;
    if (Number.isNaN(time)) return;
    this.chosen = robot >= 0 && robot < this.motion.tracks.length ? robot : -1;
    const row = document.getElementById(`order-${parts.get("order")}`);
    this.order = row instanceof HTMLTableRowElement ? row : null;
    if (this.station) this.painter.bringIntoView({ x: this.station.at[0], y: this.station.at[1] });
    byId("replay", HTMLElement).scrollIntoView();
    this.painter.canvas.focus({ preventScroll: true });
  }

  askForFrame() {
    if (this.isFrameAsked) return;
    this.isFrameAsked = true;
    requestAnimationFrame(() => {
      this.isFrameAsked = false;
      const now = performance.now();
      if (this.isPlaying) this.seek(this.time + (Math.min(now - this.lastFrame, 1000) / 1000) * Number(this.speed.value));
      if (this.isPlaying && this.time >= this.motion.scene.to) this.play(false);
      this.lastFrame = now;
      this.draw();
    });
  }

  updateStoryAndAddress() {
    const { motion, chosen, time } = this;
    this.blocker = chosen >= 0 ? motion.waitAt(chosen, time)?.behind ?? -1 : -1;
    const story = byId("robot", HTMLElement);
    story.ariaLive = this.isPlaying ? "off" : "polite";
    story.textContent = chosen >= 0 ? robotText(motion, chosen, time) : this.order ? orderText(this.order) : "Click a robot to see what it is doing.";
    if (this.isPlaying || !this.isAddressOld || !HAS_ADDRESS) return;
    this.isAddressOld = false;
    const subject = chosen >= 0 ? `&robot=${chosen}` : this.order ? `&${this.order.id.replace("-", "=")}` : "";
    history.replaceState(null, "", `#t=${Number(time.toFixed(2))}${subject}`);
  }

  draw() {
    if (!this.isPlaying || performance.now() > this.lastSlowUpdate + SLOW_UPDATE) {
      this.lastSlowUpdate = performance.now();
      this.updateStoryAndAddress();
    }
    const isOn = (/** @type {string} */ layer) => byId(layer, HTMLInputElement).checked;
    const layers = { routes: isOn("routes"), goals: isOn("goals"), numbers: isOn("numbers"), heat: isOn("heat") };
    this.painter.draw(this.time, layers, this.chosen < 0 ? [] : [this.chosen, this.blocker].filter((robot) => robot >= 0), this.station);
    this.slider.valueAsNumber = this.time;
    byId("moment", HTMLElement).textContent = this.slider.ariaValueText = timeText(this.motion.scene, this.time);
  }
}
