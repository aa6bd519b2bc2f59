// The files stay in the form, and are sent again with each answer. The service keeps nothing
// until they are stored.
const form = document.querySelector("#upload");
let request;

function send(url, onSuccess) {
  const [preview, refusal, progress] = ["#preview", "#refusal", "progress"].map((s) => form.querySelector(s));
  const data = new FormData(form);
  request?.abort();
  request = new XMLHttpRequest();
  request.upload.onprogress = (sent) => (progress.value = sent.loaded / sent.total);
  request.upload.onload = () => progress.removeAttribute("value");
  request.onload = request.onerror = () => {
    [progress.hidden, preview.inert] = [true, false];
    if (request.responseURL.includes("/sign-in")) return location.assign(request.responseURL);
    if (request.status === 200) return onSuccess(preview);
    const reason = request.response?.querySelector(".error")?.textContent;
    refusal.textContent = reason ?? "The upload did not get through. Is a file over the size limit, or has it changed?";
    refusal.hidden = false;
  };
  [progress.hidden, refusal.hidden, preview.inert] = [false, true, true];
  request.open("POST", url);
  request.responseType = "document";
  request.send(data);
}

form?.addEventListener("change", (event) => {
  // Answers that were recalled before a layout was chosen must not overrule it.
  if (event.target.name === "layout") form.querySelector("#preview").replaceChildren();
  form.querySelector("#preview button")?.remove(); // only what has been shown may be stored
  send(`${form.action}/preview`, (preview) => preview.replaceChildren(...request.response.body.childNodes));
});

form?.addEventListener("submit", (event) => {
  event.preventDefault();
  if (event.submitter) send(form.action, () => location.assign(request.responseURL));
});
