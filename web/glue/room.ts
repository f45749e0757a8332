// Measures the room that a view has, and keeps what matters in it. The parts that must be seen without scrolling have
// the class `in-sight`, and assets/styles/room.css says what each step of `data-squeeze` does.

const TIGHTEST = 6;
const UNITS_PER_REM = 16;

function panelOf(stage: Element): HTMLElement {
  return stage.closest<HTMLElement>(".view-panel") ?? document.body;
}

/** From the top of the panel to the end of its room. A panel that grows with the page has one screen, with its card. */
function height(panel: HTMLElement): number {
  if (getComputedStyle(panel).overflowY !== "visible") return panel.clientHeight;
  const cardTop = panel.closest(".card")?.getBoundingClientRect().top ?? 0;
  return document.documentElement.clientHeight - (panel.getBoundingClientRect().top - cardTop);
}

/** Calls `changed` with the view's width in the units of figures, now and whenever its room changes. */
export function watchRoom(stage: HTMLElement, changed: (width: number) => void): () => void {
  const panel = panelOf(stage);
  let known = "";
  const measure = (): void => {
    const room = `${panel.offsetWidth} ${Math.round(height(panel))}`;
    if (room === known || !stage.isConnected) return;
    known = room;
    delete stage.dataset.squeeze;
    changed((stage.clientWidth * UNITS_PER_REM) / parseFloat(getComputedStyle(document.documentElement).fontSize));
  };
  // Resizing the view from within the observer's own callback would be reported as an error.
  const observer = new ResizeObserver(() => requestAnimationFrame(measure));
  observer.observe(panel);
  addEventListener("resize", measure);
  measure();
  return () => {
    observer.disconnect();
    removeEventListener("resize", measure);
  };
}

/** Whether seeing all that must be seen would take scrolling. */
export function overflows(stage: HTMLElement): boolean {
  const panel = panelOf(stage);
  const bar = stage.querySelector<HTMLElement>(".view-actions")?.offsetHeight ?? 0;
  const limit = panel.getBoundingClientRect().top - panel.scrollTop + height(panel) - bar;
  return [...stage.querySelectorAll(".in-sight")].some((part) => part.getBoundingClientRect().bottom > limit - 2);
}

/** Squeezes the view until it fits, and shows the current step. It never loosens, so that buttons stay where they are. */
export function settle(stage: HTMLElement): void {
  for (let level = Number(stage.dataset.squeeze ?? 0); level < TIGHTEST && overflows(stage); level++) {
    stage.dataset.squeeze = String(level + 1);
  }
  const lanes = stage.querySelector(".strip .lanes");
  const step = (lanes?.querySelector(".current") ?? lanes?.querySelector(".step"))?.getBoundingClientRect();
  if (!lanes || !step) return;
  const { left, right, width } = lanes.getBoundingClientRect();
  const margin = Math.min(90, width / 4);
  lanes.scrollLeft += Math.max(0, step.right + margin - right) + Math.min(0, step.left - margin - left);
}

/** Gives a view that was just opened the focus, unless the keyboard is moving through the tabs or is in use elsewhere. */
export function enterView(panel: HTMLElement): void {
  const active = document.activeElement;
  const isClickedTab = active?.matches('[role="tab"]:not(:focus-visible)');
  if (active !== document.body && !isClickedTab) return;
  // Its first key would otherwise draw the ring that tells where Tab has led.
  panel.dataset.entered = "";
  panel.addEventListener("blur", () => delete panel.dataset.entered, { once: true });
  panel.focus({ preventScroll: true });
}
