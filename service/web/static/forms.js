// Forms are sent from here, so that a refusal keeps what was typed and is shown beside its field.

function inputsNamed(form, field) {
  const inputs = [...form.elements].filter((each) => field && each.type !== "hidden");
  const exact = inputs.filter((each) => each.name === field);
  // A name may have a part before it, as in 0.tubing_id, or after it, as in recovery.low.
  const parts = inputs.filter((each) => each.name.split(".").includes(field));
  return [exact, parts.filter((each) => each.value), parts].find((found) => found.length) ?? [];
}

function showRefusal(form, message) {
  const inputs = inputsNamed(form, message.dataset.field);
  const [input] = inputs.filter((each) => form.contains(each));
  message.id = "refused";
  if (input) {
    input.closest("details")?.setAttribute("open", "");
    (input.closest(".inline > *, .fields > *, label") ?? input).after(message);
    for (const each of inputs) each.setAttribute("aria-invalid", "true");
    input.setAttribute("aria-errormessage", message.id);
    input.focus({ preventScroll: true });
  } else {
    form.append(message);
  }
  message.scrollIntoView({ block: "center", inline: "nearest" });
}

function paragraph(text, link) {
  const made = Object.assign(document.createElement("p"), { className: "error", role: "alert" });
  made.append(text, link ?? "");
  return made;
}

const linkTo = (href, textContent, target = "") =>
  Object.assign(document.createElement("a"), { href, textContent, target });

function goTo(address) {
  const [to, from] = [new URL(address, location), new URL(location)];
  const isHere = to.pathname === from.pathname && to.search === from.search;
  if (!isHere) return location.assign(to);
  for (const form of document.forms) form.reset(); // or Firefox fills them in again
  if (to.hash) history.replaceState(null, "", to);
  location.reload();
}

// Returns the message to show, if the form was not taken.
async function sendForm(form, button, data) {
  const action = new URL(form.getAttribute("action") ?? "", location);
  const body = form.enctype === "multipart/form-data" ? data : new URLSearchParams(data);
  const isPost = form.method === "post";
  if (!isPost) action.search = body;
  const answer = await fetch(action, { headers: { "Liqload-Form": "1" }, ...(isPost && { method: "POST", body }) });
  const next = answer.headers.get("Location") ?? (answer.ok && !isPost && action.href);
  if (next && new URL(next, location).pathname.endsWith("/sign-in")) {
    const link = linkTo(next.split("?")[0], "sign in in a new tab", "_blank");
    const message = paragraph("Your session has ended, so nothing was saved. To keep what you typed, ", link);
    message.append(", and then send this again.");
    return message;
  }
  if (next) return goTo(next);
  const page = new DOMParser().parseFromString(await answer.text(), "text/html");
  if (answer.ok) return document.querySelector("main").replaceWith(page.querySelector("main"));
  // These let a second press overrule a warning, once there has been time to read it.
  const overrule = ({ name, value }) => {
    form.elements[name].value = value;
    button.textContent = button.textContent.replace(/( anyway)?$/, " anyway");
  };
  setTimeout(() => page.querySelectorAll("#overrule input").forEach(overrule), 1500);
  return page.querySelector("[data-field]") ?? paragraph(`That did not get through (error ${answer.status}). Try again.`);
}

document.addEventListener("submit", async (event) => {
  const { target: form, submitter: button } = event;
  if (!form.matches("main form:not([data-native])")) return;
  event.preventDefault();
  if (form.ariaBusy) return;
  for (const each of document.querySelectorAll("#refused, #notice")) each.remove();
  for (const each of document.querySelectorAll("[aria-invalid]")) each.removeAttribute("aria-invalid");
  const waiting = Object.assign(document.createElement("progress"), { className: "waiting", ariaLabel: "Working" });
  form.ariaBusy = "true";
  button.after(waiting);
  const lost = () => paragraph("The service did not answer. Check whether this was saved before you send it again.");
  const message = await sendForm(form, button, new FormData(form, button)).catch(lost);
  if (!message) return; // it stays busy until the next page comes
  form.ariaBusy = null;
  waiting.remove();
  showRefusal(form, message);
});

// A form that only asks a question comes back with its refusal in the page.
const refused = document.querySelector("form [data-field]");
if (refused) addEventListener("load", () => showRefusal(refused.closest("form"), refused));

// Progress is renewed in place. The page is loaded again at the end, unless a form has been begun.
let isBegun = false;
document.addEventListener("input", () => (isBegun = true));

async function followProgress() {
  const started = performance.now();
  const answer = await fetch(location.href).catch(() => null);
  if (answer?.ok && !answer.redirected) {
    const page = new DOMParser().parseFromString(await answer.text(), "text/html");
    for (const shown of document.querySelectorAll("[data-progress]")) {
      const fresh = page.getElementById(shown.id);
      if (!fresh && !isBegun) {
        const notice = document.querySelector("#notice")?.textContent;
        if (notice) document.cookie = `liqload_notice=${encodeURIComponent(notice)}; max-age=60; path=/`;
        return location.reload();
      }
      shown.replaceChildren(...(fresh?.childNodes ?? ["That is done. ", linkTo(location.pathname + location.search, "Show the result"), " when you have finished here."]));
      shown.toggleAttribute("data-progress", Boolean(fresh));
    }
  }
  // A page that is slow to make is asked for less often.
  if (document.querySelector("[data-progress]")) setTimeout(followProgress, 1000 + 5 * (performance.now() - started));
}
if (document.querySelector("[data-progress]")) setTimeout(followProgress, 1000);
