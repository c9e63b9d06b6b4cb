import { Get, Inject, Param, Req, Res, StreamableFile } from '@nestjs/common';
import { HttpAdapterHost } from '@nestjs/core';
import { OpenController } from '../access/controllers';
import type { HttpRequest } from '../api/http-request';
import { notFound, Refusal } from '../api/refusal';
import type { AdminSettings } from '../settings/admin-options';
import { SETTINGS } from '../settings/injection-tokens';
import { BUILT_UI, readUiFiles, type UiFile } from './ui-files';

/** Any address of up to six parts. Express and Fastify have no wildcard in common. */
const PARTS = ['a', 'b', 'c', 'd', 'e', 'f'];
const ADDRESSES = ['', ...PARTS.map((_, last) => `:${PARTS.slice(0, last + 1).join('/:')}`)];

@OpenController()
export class PagesController {
  #files: Map<string, UiFile> | undefined;

  constructor(
    @Inject(SETTINGS) private readonly settings: AdminSettings,
    @Inject(HttpAdapterHost) private readonly http: HttpAdapterHost,
  ) {}

  @Get('healthz')
  health(): { status: 'ok' } {
    return { status: 'ok' };
  }

  @Get(ADDRESSES)
  async page(
    @Param() params: Record<string, string>,
    @Req() request: HttpRequest,
    @Res({ passthrough: true }) response: unknown,
  ): Promise<StreamableFile> {
    const parts = PARTS.flatMap((name) => params[name] || []);
    if (parts[0] === 'api') throw notFound('There is no such route. api/openapi.json lists them.');
    const files = await this.#readFiles();
    const address = parts.join('/');
    const file = address === 'index.html' ? undefined : files.get(address);
    if (parts[0] === 'assets') {
      if (!file) throw notFound('There is no such file. Reload the page.');
      // An asset's name holds a hash of its content.
      this.http.httpAdapter.setHeader(response, 'Cache-Control', 'public, max-age=31536000, immutable');
    }
    if (file) return new StreamableFile(file.bytes, { type: file.type });

    const { type, bytes } = files.get('index.html')!;
    const base = `<base href="${baseOf(request.originalUrl, parts.length)}">`;
    return new StreamableFile(Buffer.from(bytes.toString().replace(/<head[^>]*>/i, (head) => head + base)), { type });
  }

  async #readFiles(): Promise<Map<string, UiFile>> {
    const files = this.#files ?? (await readUiFiles(this.settings.pagesFolder ?? BUILT_UI).catch(() => undefined));
    if (files?.has('index.html')) return (this.#files = files);
    throw new Refusal(503, 'NO_PAGES', "The admin's pages have not been built. Run `npm run build` in Tenon's folder.");
  }
}

/** Where the admin is mounted, whatever prefix the application has: the address, less the parts that are the page's. */
function baseOf(url: string, pageParts: number): string {
  const parts = url.split('?')[0]!.split('/').filter(Boolean);
  const mount = parts.slice(0, parts.length - pageParts);
  return `/${mount.map((part) => `${part.replace(/[^\w.~%-]/g, (unsafe) => encodeURIComponent(unsafe))}/`).join('')}`;
}
