// Draws the charts and works the slider. Every number shown was computed beforehand, in Python.
const specs = JSON.parse(document.getElementById("specs").textContent);
const views = {};
const NARROW = 560; // pixels
const FIT_WIDTH = { type: "fit-x", contains: "padding" };

// On a phone a plot narrows, and panels stack, so that text keeps its size.
function sized(spec, holder) {
  const room = holder.clientWidth;
  if (spec.facet) {
    const margin = 62;
    const width = Math.min(spec.spec.width, room - margin);
    const columns = Math.max(1, Math.min(spec.columns, Math.floor(room / (width + margin))));
    const filled = columns < spec.columns ? room / columns - margin : width;
    return { ...spec, columns, spec: { ...spec.spec, width: filled } };
  }
  if (holder.closest(".whole")) {
    if (room > NARROW) return { ...spec, width: 720, autosize: FIT_WIDTH };
    const params = [{ name: "narrow", value: true }];
    return { ...spec, params, width: room, height: 2.4 * spec.height, autosize: FIT_WIDTH };
  }
  if (holder.closest(".small")) {
    return { ...spec, width: room, height: 190, autosize: { type: "fit", contains: "padding" } };
  }
  const config = { ...spec.config };
  if (room <= NARROW) {
    config.axis = { ...config.axis, labelLimit: room / 2 };
    config.legend = { ...config.legend, columns: 1 };
  }
  return { ...spec, config, width: Math.min(640, room), autosize: FIT_WIDTH };
}

async function draw(name) {
  const holder = document.getElementById(name);
  const options = { renderer: "svg", actions: false };
  const drawn = await vegaEmbed(holder, sized(specs[name], holder), options);
  holder.style.display = "block";
  views[name] = drawn.view;
}

function connect(slider) {
  const stops = JSON.parse(slider.dataset.stops);
  const charts = JSON.parse(slider.dataset.charts);
  const name = slider.dataset.chart;
  const input = slider.querySelector("input");
  const choice = slider.querySelector("select");
  let drawn = choice.querySelector("[selected]").value;
  let stop = stops[drawn][input.defaultValue];

  function show() {
    stop = stops[drawn][input.value];
    slider.querySelectorAll("dd").forEach((cell, i) => (cell.textContent = stop.cells[i]));
    input.setAttribute("aria-valuetext", stop.cells[0]);
    views[name].signal("marked", stop.ara).runAsync();
  }

  // Under another error the handle keeps its ara, or stays on Tier 1's, which moves.
  async function choose() {
    drawn = choice.value;
    const gap = (one) => (one.is_tier1 && stop.is_tier1 ? -1 : Math.abs(one.ara - stop.ara));
    const gaps = stops[drawn].map(gap);
    input.max = gaps.length - 1;
    input.value = gaps.indexOf(Math.min(...gaps));
    specs[name] = charts[drawn];
    await draw(name);
    show();
  }

  // After Back, a browser may put the controls where they were, and send no event for it.
  function agree() {
    if (choice.value === drawn) return show();
    stop = stops[choice.value][input.value] ?? stop;
    return choose();
  }

  input.addEventListener("input", show);
  choice.addEventListener("change", choose);
  addEventListener("pageshow", () => setTimeout(agree));
  agree();
}

Promise.all(Object.keys(specs).map(draw)).then(() => {
  document.querySelectorAll(".slider").forEach(connect);
  document.body.dataset.ready = "true";
});
