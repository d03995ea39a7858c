/** Reads a `file:` URL, as in a Cordova app. `fetch` refuses those even where the page has the right to them. */
export function readLocalFile(url: string): Promise<Response> {
  return new Promise((resolve, reject) => {
    const request = new XMLHttpRequest();
    request.open('GET', url);
    request.responseType = 'blob';
    request.onload = () => resolve(new Response(request.response));
    request.onerror = () =>
      reject(new Error('the file is missing, or this page may not read files; serve both over http'));
    request.send();
  });
}
