import { AccessGuard } from './access.guard';
import { Action, Public } from './route-access';

class Routes {
  unmarked() {}
  @Public() open() {}
  @Action('reports.read') report() {}
}

function attempt(route, permissions, query = {}) {
  const guard = new AccessGuard({ identify: async () => ({ permissions: new Set(permissions) }) } as never);
  return guard.canActivate({
    getHandler: () => Routes.prototype[route],
    getClass: () => Routes,
    switchToHttp: () => ({ getRequest: () => ({ query }) }),
  } as never);
}

test('a route that declares no action is refused, whatever the caller holds', async () => {
  await expect(attempt('unmarked', ['reports.read'])).rejects.toMatchObject({ status: 403 });
  await expect(attempt('open', [])).resolves.toBe(true);
  await expect(attempt('report', ['reports.read'])).resolves.toBe(true);
});

test.each(['csv', ' CSV '])('a report in the format %j needs the permission to export', async (format) => {
  await expect(attempt('report', ['reports.read'], { format })).rejects.toThrow('exports.create');
});
