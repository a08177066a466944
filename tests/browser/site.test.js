// `scripts/web --test` builds the folder and runs these.

import assert from "node:assert/strict";
import { readFileSync, statSync } from "node:fs";
import { after, test } from "node:test";
import { deflateSync } from "node:zlib";
import { SITE, Visit, launch, serve, waitFor } from "./visit.js";

const { server, address } = await serve();
const browser = await launch();
after(() => Promise.all([browser.close(), server.close()]));

// Clear of the panel and the buttons. The classic preset is dark boids on white.
const FIELD = { x: 400, y: 100, width: 440, height: 400 };
const linkTo = (toml, query = "") => `${address}${query}#scene=${deflateSync(toml).toString("base64url")}`;
const shared = (one, other) => [...one].filter((pixel) => other.has(pixel)).length / one.size;

function visitTest(name, options, run) {
  test(name, async () => {
    const own = options.setup && (await launch(options.setup));
    const visit = await Visit.begin(own ?? browser, options.context);
    try {
      await run(visit);
      assert.deepEqual(visit.errors, []);
    } finally {
      await (own ?? visit.context).close();
    }
  });
}

async function assertBoidsFly(visit) {
  const before = await waitFor("boids", () => visit.darkPixels(FIELD).then((dark) => dark.size > 100 && dark));
  assert.ok(before.size < 20_000, "the field is not blank");
  await visit.frames(12);
  assert.ok(shared(before, await visit.darkPixels(FIELD)) < 0.6, "the boids moved");
}

test("each build is under 10 MB", () => {
  for (const backend of ["webgl2", "webgpu"]) {
    const size = ["murmur_bg.wasm.gz", "murmur.js"].reduce((sum, file) => sum + statSync(`${SITE}/${backend}/${file}`).size, 0);
    assert.ok(size < 10e6, `${backend}: ${size}`);
  }
});

visitTest("boids fly, controls change them, and the canvas follows the window", {}, async (visit) => {
  await visit.open(`${address}?preset=classic`);
  assert.equal(await visit.page.getAttribute("body", "data-backend"), "webgl2");
  await assertBoidsFly(visit);
  await visit.click("pause");
  const few = await visit.darkPixels(FIELD);
  await visit.frames(4);
  assert.equal(shared(few, await visit.darkPixels(FIELD)), 1);
  await visit.type("value.common.boids", "900");
  assert.ok((await visit.darkPixels(FIELD)).size > few.size * 4);
  await visit.page.setViewportSize({ width: 1040, height: 500 });
  await visit.frames(4);
  assert.deepEqual(await visit.page.$eval("canvas", (canvas) => [canvas.width, canvas.height]), [1040, 500]);
});

visitTest("a copied link restores the scene, and a saved file opens again", {}, async (visit) => {
  await visit.open(`${address}?preset=aquarium`);
  await visit.type("value.common.boids", "321");
  await visit.click("Copy link");
  await visit.find("notice");
  const [link, scene] = [await visit.page.evaluate(() => navigator.clipboard.readText()), await visit.savedScene()];
  assert.match(scene, /^boids = 321 [^]*\[\[models\]\]/m);
  await visit.open(link);
  assert.equal(await visit.savedScene(), scene);

  await visit.open(`${address}?preset=classic`);
  await visit.click("tab=file");
  const [chooser] = await Promise.all([visit.page.waitForEvent("filechooser"), visit.click("open")]);
  await chooser.setFiles({ name: "mine.toml", mimeType: "text/plain", buffer: Buffer.from(scene) });
  await visit.frames(4);
  assert.equal(await visit.savedScene(), scene);
});

// Safari at its strictest: the clipboard and the file dialog are refused outside a click's own handler.
function refuseOutsideClicks() {
  const guard = (owner, name, refuse) => {
    const usual = owner[name];
    owner[name] = function (...given) {
      const isInClick = globalThis.event?.isTrusted && globalThis.event.type === "click";
      return isInClick ? usual.apply(this, given) : refuse(new DOMException("No gesture", "NotAllowedError"));
    };
  };
  if (globalThis.Clipboard) guard(Clipboard.prototype, "writeText", (error) => Promise.reject(error));
  guard(HTMLInputElement.prototype, "click", () => {});
  guard(HTMLInputElement.prototype, "showPicker", (error) => {
    throw error;
  });
}

visitTest("where only a click itself may copy or choose a file, the page offers a button", {}, async (visit) => {
  await visit.page.addInitScript(refuseOutsideClicks);
  await visit.open(`${address}?preset=classic`);
  await visit.click("Copy link");
  await visit.page.click("text=Cancel");
  await visit.find("error");
  await visit.click("Copy link");
  await visit.page.click("text=Copy the link");
  await visit.find("notice");
  assert.equal(await visit.page.evaluate(() => navigator.clipboard.readText()), await visit.page.evaluate(() => location.href));

  await visit.click("tab=file");
  await visit.click("open");
  const [chooser] = await Promise.all([visit.page.waitForEvent("filechooser"), visit.page.click("text=Choose a file")]);
  await chooser.setFiles({ name: "mine.toml", mimeType: "text/plain", buffer: Buffer.from("boids = 123") });
  await visit.frames(4);
  assert.match(await visit.savedScene(), /^boids = 123 /m);
});

visitTest("a bad link gives a message, and its text is never markup", {}, async (visit) => {
  const markup = "<img src=x onerror=document.title=1>";
  await visit.open(linkTo(`boids = 9\ndescription = "${markup}"`));
  assert.ok(!visit.has("error") && (await visit.savedScene()).includes(markup));
  for (const link of [linkTo("boids = 9").slice(0, -3), linkTo("boids = 1e12"), `${address}?preset=${markup}`]) {
    await visit.open(link);
    await visit.find("error");
    assert.deepEqual([await visit.state(), await visit.page.title(), await visit.page.$("img")], ["running", "Murmur", null]);
  }
});

const PHONE = { context: { hasTouch: true, viewport: { width: 390, height: 640 } } };

visitTest("on a phone fingers move the view and work the panel", PHONE, async (visit) => {
  await visit.open(`${address}?preset=classic`);
  for (const control of ["unfold", "pause", "fold"]) await visit.tap(control);
  const part = { x: 40, y: 200, width: 200, height: 240 };
  const before = await visit.darkPixels(part);
  await visit.touch("touchStart", [150, 300]);
  for (const x of [170, 190, 210]) await visit.touch("touchMove", [x, 300]);
  await visit.touch("touchEnd");
  await visit.frames(20);
  assert.ok(before.size > 20 && shared(before, await visit.darkPixels(part)) < 0.3, "the view has moved");
  assert.ok(shared(before, await visit.darkPixels({ ...part, x: part.x + 60 })) > 0.5, "it went with the finger");
});

visitTest("a level is won by touch, and its stars survive a reload", PHONE, async (visit) => {
  const level = `boids = 30\n[game]\ntitle = "Mine"\ndaylight = 600\nstars = [0.1, 0.2, 0.3]\ngrounds = [[0, 0]]
    light = [-600, 0]\nroosts = [{ flock = "flock", position = [250, 0], radius = 60 }]`;
  await visit.open(linkTo(level, "?play"));
  await visit.touch("touchStart", [250, 320]);
  await waitFor("a win", () => visit.has("Enough are home. Finish now (Enter)") || visit.has("Levels"));
  await visit.touch("touchEnd");
  if (!visit.has("Levels")) await visit.tap("Enough are home. Finish now (Enter)");
  await visit.find("Levels");
  await visit.open(linkTo(level, "?play"));
  for (const control of ["Pause", "Levels"]) await visit.tap(control);
  await visit.find("first-light, stars: 0");
  assert.ok([1, 2, 3].some((stars) => visit.has(`link:Mine, stars: ${stars}`)));
});

// Notes the loudest sample that the program hands to the browser, and offers it a gamepad.
function addSpeakerAndPad() {
  const copy = AudioBuffer.prototype.copyToChannel;
  globalThis.loudest = 0;
  AudioBuffer.prototype.copyToChannel = function (samples, ...rest) {
    globalThis.loudest = samples.reduce((most, sample) => Math.max(most, Math.abs(sample)), globalThis.loudest);
    return copy.call(this, samples, ...rest);
  };
  const buttons = Array.from({ length: 17 }, () => ({ pressed: false, value: 0 }));
  globalThis.pad = { id: "Pad", index: 0, connected: true, mapping: "standard", buttons, axes: [0, 0, 0, 0] };
  navigator.getGamepads = () => [globalThis.pad];
}

visitTest("a valley is drawn, a gamepad claps and pauses, and a key lets the sound begin", { setup: "noAutoplay" }, async (visit) => {
  const press = async (button) => {
    for (const pressed of [true, false]) {
      await visit.page.evaluate(([button, pressed]) => (pad.buttons[button] = { pressed, value: +pressed }), [button, pressed]);
      await visit.frames(3);
    }
  };
  await visit.page.addInitScript(addSpeakerAndPad);
  await visit.open(`${address}?play=stubble`);
  await visit.page.keyboard.press("z");
  await waitFor("the evening's sound", () => visit.page.evaluate(() => loudest > 0.005));
  await waitFor("birds on the field", async () => (await visit.darkPixels({ x: 350, y: 330, width: 200, height: 130 })).size > 100);
  await waitFor("a lull", async () => {
    await visit.page.evaluate(() => (loudest = 0));
    await visit.frames(4);
    return visit.page.evaluate(() => loudest < 0.08);
  });
  await press(2);
  await waitFor("a clap", () => visit.page.evaluate(() => loudest > 0.16));
  await press(9);
  await visit.find("Resume");
});

visitTest("a bar shows the download, and a failed one is explained", {}, async (visit) => {
  let fail;
  await visit.page.route("**/*.wasm.gz", (route) => (fail = () => route.fulfill({ status: 404 })));
  await visit.page.goto(address);
  await waitFor("the download", () => fail);
  assert.ok(await visit.page.isVisible("progress"));
  await fail();
  await visit.page.getByText("could not be downloaded").waitFor();
  visit.errors = visit.errors.filter((error) => !error.includes("404"));
});

visitTest("a browser with no graphics is told so", { setup: "noGraphics" }, async (visit) => {
  await visit.open(address);
  assert.match(await visit.page.innerText("#message"), /needs WebGL2 or WebGPU/);
});

visitTest("with WebGPU both the CPU and the GPU engine fly", { setup: "webgpu" }, async (visit) => {
  await visit.open(`${address}?preset=classic&backend=webgpu`);
  assert.equal(await visit.page.getAttribute("body", "data-backend"), "webgpu");
  await assertBoidsFly(visit);
  await visit.click("common.engine");
  await visit.click("common.engine=gpu");
  await visit.find("status=gpu");
  await assertBoidsFly(visit);
});

// One boid that stays in the middle of a white page, so that only its clips can change the picture.
const MODEL = new URL("../../assets/models/manta.glb", import.meta.url);
const HOVERING = `boids = 1
  world = { size = [300, 300, 300] }
  start = { radius = 0.001 }
  speed = { min = 0.001, cruise = 0.001, max = 0.001 }
  look = { shape = "dart", size = 150, lit = true, color_by = "flock", color = "#102030" }
  stage = { sky = "#ffffff", horizon = "#ffffff" }`;

for (const [backend, setup] of [["webgl2"], ["webgpu", "webgpu"]]) {
  visitTest(`with ${backend} a lit boid is drawn, and a dropped model plays its clip`, { setup }, async (visit) => {
    await visit.open(linkTo(HOVERING, `?backend=${backend}`));
    const dart = await waitFor("the boid", () => visit.darkPixels(FIELD).then((dark) => dark.size > 300 && dark));
    await visit.frames(12);
    assert.ok(shared(dart, await visit.darkPixels(FIELD)) > 0.95, "a dart does not move");
    await visit.drop("manta.glb", readFileSync(MODEL));
    const isManta = (dark) => dark.size > 300 && shared(dark, dart) < 0.6 && dark;
    const manta = await waitFor("the model", () => visit.darkPixels(FIELD).then(isManta));
    await waitFor("a beat", () => visit.darkPixels(FIELD).then((dark) => dark.size > 300 && shared(manta, dark) < 0.85));
  });
}

// A gale blows boids down onto ground that crosses the middle of the page. The rest is there to be compiled.
const GALE = `boids = 60
  body = 4
  world = { size = [400, 400], edges = "bounce" }
  look = { shape = "chevron", size = 12, color_by = "flock", color = "#102030" }
  stage = { sky = "#ffffff", horizon = "#ffffff", outline = false }
  terrains = [{ size = [900, 1, 900], blocks_sight = true, perch = true }]
  influences = [{ push = "wind", direction = [0, -1, 0], strength = 2, reach = 2000, falloff = 0 }]
  goals = [{ position = [150, 40], route = true }]`;

for (const [backend, engine, setup] of [["webgl2", "grid"], ["webgpu", "gpu", "webgpu"]]) {
  visitTest(`with ${backend} terrain is baked, and stops boids on ${engine}`, { setup }, async (visit) => {
    await visit.open(linkTo(`engine = "${engine}"\n${GALE}`, `?backend=${backend}`));
    await visit.find(`status=${engine}`);
    const darkBetween = async (top, bottom) => (await visit.darkPixels({ ...FIELD, y: top, height: bottom - top })).size;
    await waitFor("a heap", async () => (await darkBetween(270, 295)) > 500 && (await darkBetween(100, 220)) === 0);
    await visit.frames(30);
    assert.ok((await darkBetween(270, 295)) > 500, "the heap stays");
    assert.equal(await darkBetween(330, 500), 0);
  });
}

visitTest("a link's model is never fetched from another host", {}, async (visit) => {
  const other = `localhost:${server.address().port}`;
  for (const file of [`\\\\${other}/a.glb`, `https:${other}/a.glb`]) {
    const asked = visit.page.waitForRequest(/a\.glb/);
    await visit.open(linkTo(`model = { file = '${file}' }`));
    assert.ok((await asked).url().startsWith(address), file);
  }
  visit.errors = visit.errors.filter((error) => !/404|a\.glb/.test(error));
});
