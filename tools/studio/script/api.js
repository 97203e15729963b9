// Talks to the studio's server.

const TOKEN = new URLSearchParams(location.search).get("token");

export class Refusal extends Error {
  /** @param {string} message @param {number} status 0 if the server is gone. */
  constructor(message, status) {
    super(message);
    this.status = status;
  }
}

/** @param {string} path */
export const addressOf = (path) => `${path}?token=${TOKEN}`;

/** @param {string} name @param {BodyInit} body */
async function post(name, body) {
  const response = await fetch(addressOf(`/api/${name}`), { method: "POST", body }).catch(() => {
    throw new Refusal("The studio has stopped. Start it again, and open the address that it prints.", 0);
  });
  if (!response.ok) throw new Refusal(await response.text(), response.status);
  return response;
}

/** @param {string} name @param {object} asked @returns {Promise<any>} */
export const call = async (name, asked = {}) => (await post(name, JSON.stringify(asked))).json();

/** @type {{folder: string, first: string, configs: string[], examples: string[][], most_upload_bytes: number, schema: any}} */
export const overview = await call("overview");

/** Returns the name that the file gets in the studio's folder. @param {File} file @returns {Promise<string>} */
export async function upload(file) {
  if (file.size > overview.most_upload_bytes) throw new Error(`${file.name} is over the limit of ${overview.most_upload_bytes / 1e6} MB. Copy it into the studio's folder, and name it under All settings.`);
  return (await post("upload", new Blob([`${file.name}\n`, file]))).json();
}

/** @param {string} name */
export const pictureNamed = async (name) => createImageBitmap(await (await post("picture", name)).blob());
