using System.Collections.Concurrent;
using PuppeteerSharp;
using StorageEval.Tests.Support;

namespace StorageEval.Tests.Reports;

/// <summary>The machine's Chromium, started when it is first needed.</summary>
public sealed class Browser : IAsyncDisposable
{
    private IBrowser? _chromium;

    /// <summary>Opens a report from disk, and gives the page once its charts are drawn with no error, dialog or request.</summary>
    public async Task<IPage> OpenAsync(string folder)
    {
        _chromium ??= await Puppeteer.LaunchAsync(
            new LaunchOptions
            {
                ExecutablePath = Programs.Find("chromium", "chromium-browser", "google-chrome"),
                Args = ["--no-sandbox", "--disable-gpu", "--host-resolver-rules=\"MAP * ~NOTFOUND\""],
                Timeout = 120_000,
            }
        );
        var (page, address) = (
            await _chromium.NewPageAsync(),
            new Uri(Path.Combine(folder, "report.html")).AbsoluteUri
        );
        ConcurrentQueue<string> faults = [];
        page.PageError += (_, error) => faults.Enqueue(error.Message);
        page.Console += (_, line) => Note(line.Message.Type == ConsoleType.Error, line.Message.Text);
        page.Request += (_, sent) =>
            Note(
                sent.Request.Url != address && !sent.Request.Url.StartsWith("data:", StringComparison.Ordinal),
                sent.Request.Url
            );
        page.Dialog += async (_, shown) =>
        {
            faults.Enqueue($"A script opened a dialog: {shown.Dialog.Message}");
            await shown.Dialog.Dismiss();
        };
        await page.GoToAsync(address, 120_000);
        var undrawn = await page.EvaluateExpressionAsync<string[]>(
            "[...document.querySelectorAll('.chart')].filter(box => !box.querySelector('.trace, .hm')).map(box => box.parentElement.querySelector('h2').textContent)"
        );

        Assert.Empty(faults);
        Assert.Empty(undrawn);
        return page;

        void Note(bool isFault, string text)
        {
            if (isFault)
                faults.Enqueue(text);
        }
    }

    public ValueTask DisposeAsync() => _chromium?.DisposeAsync() ?? ValueTask.CompletedTask;
}
