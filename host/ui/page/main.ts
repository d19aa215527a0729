import { connection } from "./connection.js";
import { part } from "./elements.js";
import { listenToUser } from "./listen.js";
import { show } from "./show.js";
import type { View } from "./view.js";

function showOffline(words: string): void {
  document.body.classList.toggle("offline", words !== "");
  part("connection").textContent = words;
  if (!words) return;
  part("state").textContent = "Not known";
  document.title = "Not connected · panelbench";
}

connection.listen((json) => {
  showOffline("");
  show(JSON.parse(json) as Partial<View>);
}, showOffline);
listenToUser();
// What is scrolled into view must not lie under the header, which grows with its banners.
new ResizeObserver(([entry]) =>
  document.documentElement.style.setProperty("--header-height", `${entry?.contentRect.height}px`),
).observe(part("header"));
