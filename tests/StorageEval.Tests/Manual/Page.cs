using System.Text.RegularExpressions;
using StorageEval.Tests.Support;

namespace StorageEval.Tests.Manual;

/// <summary>A fenced block of a page, and the prose since the block before.</summary>
internal sealed record CodeBlock(string Language, string Code, string Lead);

internal static partial class Page
{
    public static CodeBlock[] Blocks(string path) =>
        [
            .. Fenced()
                .Matches(File.ReadAllText(Path.Combine(Checkout.Root, path)))
                .Select(match => new CodeBlock(
                    match.Groups["language"].Value,
                    match.Groups["code"].Value,
                    match.Groups["lead"].Value
                )),
        ];

    [GeneratedRegex(
        @"\G(?<lead>.*?)^```(?<language>\w*)\n(?<code>.*?)^```$",
        RegexOptions.Multiline | RegexOptions.Singleline
    )]
    private static partial Regex Fenced();
}
