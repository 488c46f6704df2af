using Orleans.Runtime.Messaging;

namespace StorageEval.Grains;

/// <summary>A grain no longer holds what it was given, since its silo has gone or is going.</summary>
internal sealed class GrainLostException(string message) : Exception(message);

/// <summary>
/// Orleans answers a call to a lost grain with a new, empty one, which could give a wrong answer without a word. This
/// filter lets nothing reach a grain of a run before its assignment has.
/// </summary>
internal sealed class LostGrainFilter : IIncomingGrainCallFilter
{
    /// <summary>
    /// Whether the fault is the cluster's, so that the same work may succeed elsewhere. A silo that stops cancels its
    /// calls, so a caller must first rule out a cancellation of its own.
    /// </summary>
    public static bool IsClusterFault(Exception fault) =>
        fault switch
        {
            GrainLostException or CallLostException or SiloUnavailableException or OperationCanceledException => true,
            OrleansMessageRejectionException or ConnectionFailedException or TimeoutException => true,
            OrleansException { InnerException: null } => true,
            OrleansException or AggregateException => fault.InnerException is { } cause && IsClusterFault(cause),
            _ => false,
        };

    public Task Invoke(IIncomingGrainCallContext context)
    {
        // The filter marks a grain as assigned by leaving itself among the grain's components.
        var grain = context.TargetContext;
        var isAssigned = grain.GetComponent<LostGrainFilter>() is not null;
        if (isAssigned || !IsCallToGrainOfRun(context))
            return context.Invoke();

        var isAssignment = context.MethodName is "AssignAsync" or "OpenAsync";
        if (!isAssignment)
        {
            grain.Deactivate(
                new DeactivationReason(DeactivationReasonCode.ApplicationRequested, "It was never assigned.")
            );
            throw new GrainLostException($"Grain {grain.GrainId} has lost its state.");
        }

        grain.SetComponent(this);
        return context.Invoke();
    }

    /// <summary>False for Orleans' own calls, and for grains that belong to no run.</summary>
    public static bool IsCallToGrainOfRun(IIncomingGrainCallContext context)
    {
        var isOurInterface = context.InterfaceMethod.DeclaringType!.Assembly == typeof(LostGrainFilter).Assembly;
        return isOurInterface && GrainKey.Parse(context.TargetContext.GrainId) is { Scope.Length: > 0 };
    }
}
