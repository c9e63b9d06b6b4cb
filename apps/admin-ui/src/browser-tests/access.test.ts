import { Module } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { TenonAdminModule } from '@tenon/admin';
import { builtProduct } from '@tenon/testing';
import { TenonModule } from 'tenon-orm/nestjs';
import { expect, onTestFinished } from 'vitest';
import { adminFor, fleetFolder, READ_ONLY_TOKEN, TOKEN } from './test-support/admin';
import {
  accessibilityFaults,
  browserTest,
  button,
  eventually,
  link,
  openSection,
  rowOf,
  textOf,
  visit,
} from './test-support/browser';

const heading = (page) => textOf(page.getByRole('heading', { level: 1 }));

browserTest('the link signs in, leaves no token in the address, and lasts until signing out', async () => {
  const { url, linkTo } = await adminFor(fleetFolder().options);
  const page = await visit(linkTo('/tenants?status=active'));
  await heading(page).toBe('Tenants');
  expect(page.url()).toBe(`${url}/tenants?status=active`);

  await page.reload();
  await button(page, 'Sign out').click();
  await heading(page).toBe('Sign in to Tenon');
  expect(await page.evaluate('localStorage.length')).toBe(0);

  await page.goto(linkTo('/tenants?status=active'));
  await heading(page).toBe('Tenants');
});

browserTest('a wrong token is refused, and the right one opens the page that was asked for', async () => {
  const { url } = await adminFor(fleetFolder().options);
  const page = await visit(`${url}/jobs`);
  await page.getByLabel('Token').fill('wrong');
  await page.keyboard.press('Enter');
  await textOf(page.getByRole('alert')).toContain('That token was refused');
  expect(await accessibilityFaults(page)).toEqual([]);

  await page.getByLabel('Token').fill(TOKEN);
  await page.keyboard.press('Enter');
  await heading(page).toBe('Jobs');
});

browserTest('a read-only token is offered no change', async () => {
  const { orm, linkTo } = await adminFor(fleetFolder().options);
  await orm.tenants.add({ id: 'acme', database: 'acme.db' });
  const page = await visit(linkTo('/tenants', READ_ONLY_TOKEN));
  await rowOf(page, 'acme').waitFor();

  for (const name of ['Add tenant', 'Warm all', 'Warm', 'Invalidate', 'Suspend']) {
    expect(await button(page, name).isDisabled()).toBe(true);
    expect(await button(page, name).getAttribute('title')).toContain('read-only');
  }
});

browserTest('an open page says when the admin has gone, recovers, and asks for a token that has changed', async () => {
  const { linkTo, stop, restart } = await adminFor(fleetFolder().options);
  const page = await visit(linkTo('/jobs'));
  await page.getByText('No jobs yet').waitFor();

  await stop();
  await textOf(page.getByRole('alert')).toContain('This may be out of date. The admin does not answer');
  await restart();
  await eventually(() => page.getByRole('alert').count()).toBe(0);
  await restart({ token: 'another' });
  await heading(page).toBe('Sign in to Tenon');
});

browserTest(
  "mounted under a path behind the application's guard, it needs no token and keeps to that path",
  async () => {
    const { options, bare } = fleetFolder();
    await bare('acme.db', 'CREATE TABLE invoice (id INTEGER PRIMARY KEY)');
    class Everyone {
      canActivate = () => true;
    }
    class App {}
    Module({
      imports: [
        TenonModule.forRoot({ ...options, tenants: [{ id: 'acme', database: 'acme.db' }] }),
        TenonAdminModule.register({
          path: 'internal/tenon',
          guard: Everyone,
          pagesFolder: (await builtProduct()).adminUi,
        }),
      ],
    })(App);
    const app = await NestFactory.create(App, { logger: false, abortOnError: false, forceCloseConnections: true });
    onTestFinished(() => app.close());
    await app.listen(0, '127.0.0.1');
    const base = `${await app.getUrl()}/internal/tenon`;

    const page = await visit(base);
    await heading(page).toBe('Overview');
    await openSection(page, 'Tenants');
    await link(page, 'acme').click();
    await link(page, 'Diagram').click();
    await link(page, 'invoice').click();
    await page.reload();

    await page.getByText('invoice and 0 neighbours').waitFor();
    expect(page.url()).toBe(`${base}/tenants/acme/schema?view=diagram&table=invoice`);
  },
);
