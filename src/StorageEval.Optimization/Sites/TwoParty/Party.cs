namespace StorageEval.Optimization.Sites.TwoParty;

internal enum Party
{
    Utility,
    Customer,
}

internal enum DispatchAim
{
    Both,
    Utility,
    Customer,
}
