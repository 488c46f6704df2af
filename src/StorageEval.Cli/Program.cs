using System.CommandLine;
using System.CommandLine.Invocation;
using StorageEval;
using StorageEval.Cli;
using StorageEval.Clusters;

StandardStreams.Guard();

var root = new RootCommand("Simulates and values energy storage in electricity markets.")
{
    RunCommand.Create(),
    Commands.Validate(),
    InspectCommand.Create(),
    Commands.New(),
    Commands.Report(),
    CompareCommand.Create(),
    Commands.Schema(),
    RunsCommands.Create(),
};
HelpExamples.AddTo(root);

// Without this, a path that starts with @ would be read as a file of arguments.
var parsed = root.Parse(args, new ParserConfiguration { ResponseFileTokenReplacer = null });
if (parsed.Action is ParseErrorAction)
{
    foreach (var error in parsed.Errors)
        Console.Error.WriteLine(ClusterOptions.WithoutSecrets(error.Message));
    Console.Error.WriteLine("See 'storageeval --help'.");
    return ExitCodes.BadInput;
}

// An interrupted run gets time to stop its silo and clear its partial files.
var invocation = new InvocationConfiguration
{
    EnableDefaultExceptionHandler = false,
    ProcessTerminationTimeout = TimeSpan.FromSeconds(10),
};
return await parsed.InvokeAsync(invocation);
