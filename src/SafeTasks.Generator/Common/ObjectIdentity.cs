namespace SafeTasks.Generator;

/// <summary>What happens to an object that one closure, broadcast or row reaches twice.</summary>
internal enum ObjectIdentity
{
    /// <summary>It has none, as a struct has none.</summary>
    None,

    /// <summary>It is written twice. Bytes from before its class had value equality may still share it.</summary>
    Value,

    /// <summary>It arrives as one object.</summary>
    Shared,

    /// <summary>It arrives as one object, also if it leads back to itself.</summary>
    Cyclic,
}
