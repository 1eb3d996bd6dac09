/** Parses PDFs off the page's thread. The module starts listening by itself. */

import 'pdfjs-dist/legacy/build/pdf.worker.mjs';
