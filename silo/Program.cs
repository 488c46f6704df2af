using System.CommandLine;
using System.CommandLine.Invocation;
using StorageEval;
using StorageEval.Clusters;
using StorageEval.Core.Input;
using StorageEval.Silo;

StandardStreams.Guard();

var root = new RootCommand(
    "A silo of a StorageEval cluster. Start one on each machine, all with the same connection string."
);
var options = new SiloOptions(root);
root.SetAction((given, _) => SiloHost.RunAsync(options.Read(given)));

var parsed = root.Parse(args, new ParserConfiguration { ResponseFileTokenReplacer = null });
try
{
    if (parsed.Action is ParseErrorAction)
        throw new InputException(
            new Place("storageeval-silo"),
            $"{string.Join(' ', parsed.Errors.Select(error => error.Message))} See --help."
        );

    // The host handles Ctrl-C and SIGTERM itself, and hands its runs over before it stops.
    return await parsed.InvokeAsync(
        new InvocationConfiguration { EnableDefaultExceptionHandler = false, ProcessTerminationTimeout = null }
    );
}
catch (Exception fault)
{
    Console.Error.WriteLine(
        ClusterOptions.WithoutSecrets(fault is InputException ? fault.Message : $"The silo stopped: {fault.Message}")
    );
    return fault is InputException ? 2 : 1;
}
