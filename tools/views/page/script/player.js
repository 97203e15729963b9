// The replay's controls, and its part of the page's address.
import { followGestures } from "./gestures.js";
import { Painter } from "./painter.js";
import { robotText, timeText } from "./story.js";

/** Milliseconds between changes of the address and the robot's story while it plays. Browsers ration the first. */
const SLOW_UPDATE = 500;
const PAN_PIXELS = 60;
const CLICK_PIXELS = 14;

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
    this.lastFrame = 0;
    this.lastSlowUpdate = 0;
    this.isFrameAsked = false;
    this.listen();
    this.followAddress();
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
    painter.canvas.addEventListener("keydown", (event) => {
      if (!event.ctrlKey && !event.metaKey && !event.altKey && this.press(event.key, event.shiftKey)) event.preventDefault();
    });
    addEventListener("hashchange", () => this.followAddress());
    // A link to the moment that the address already has changes nothing by itself.
    document.addEventListener("click", ({ target }) => {
      if (target instanceof HTMLAnchorElement && target.hash.startsWith("#t=") && target.hash === location.hash) this.followAddress();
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
      n: () => (this.chosen = (this.chosen + 1) % count),
      p: () => (this.chosen = (Math.max(0, this.chosen) + count - 1) % count),
      Escape: () => (this.chosen = -1),
    };
    if (!Object.hasOwn(meanings, key)) return false;
    meanings[key]();
    this.askForFrame();
    return true;
  }

  /** @param {{x: number, y: number}} place */
  chooseAt({ x, y }) {
    let nearest = Math.max(0.7, CLICK_PIXELS / this.painter.scale);
    this.chosen = -1;
    this.motion.tracks.forEach((_, robot) => {
      const there = this.motion.robotAt(robot, this.time);
      const distance = Math.hypot(there.x - x, there.y - y);
      if (distance < nearest) [nearest, this.chosen] = [distance, robot];
    });
    this.askForFrame();
  }

  /** @param {number} time */
  seek(time) {
    this.time = Math.max(this.motion.scene.from, Math.min(this.motion.scene.to, time));
    this.askForFrame();
  }

  /** @param {boolean} isOn */
  play(isOn) {
    if (isOn && this.time >= this.motion.scene.to) this.seek(0);
    this.isPlaying = isOn;
    this.lastFrame = performance.now();
    byId("play", HTMLButtonElement).textContent = isOn ? "Pause" : "Play";
    this.askForFrame();
  }

  followAddress() {
    const parts = new URLSearchParams(location.hash.slice(1));
    const [time, robot] = [parseFloat(parts.get("t") ?? ""), parseInt(parts.get("robot") ?? "")];
    if (Number.isNaN(time)) return;
    this.chosen = robot >= 0 && robot < this.motion.tracks.length ? robot : -1;
    this.seek(time);
    this.play(false);
    byId("outside", HTMLElement).hidden = Math.abs(this.time - time) < 1;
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
    story.textContent = chosen >= 0 ? robotText(motion, chosen, time) : "Click a robot to see what it is doing.";
    const address = `#t=${Number(time.toFixed(2))}${chosen >= 0 ? `&robot=${chosen}` : ""}`;
    const isUntouched = location.hash === "" && time === motion.scene.from && chosen < 0;
    if (!isUntouched && address !== location.hash) history.replaceState(null, "", address);
  }

  draw() {
    if (!this.isPlaying || performance.now() > this.lastSlowUpdate + SLOW_UPDATE) {
      this.lastSlowUpdate = performance.now();
      this.updateStoryAndAddress();
    }
    const isOn = (/** @type {string} */ layer) => byId(layer, HTMLInputElement).checked;
    const layers = { routes: isOn("routes"), goals: isOn("goals"), numbers: isOn("numbers"), heat: isOn("heat") };
    this.painter.draw(this.time, layers, this.chosen < 0 ? [] : [this.chosen, this.blocker].filter((robot) => robot >= 0));
    this.slider.valueAsNumber = this.time;
    byId("moment", HTMLElement).textContent = this.slider.ariaValueText = timeText(this.motion.scene, this.time);
  }
}
