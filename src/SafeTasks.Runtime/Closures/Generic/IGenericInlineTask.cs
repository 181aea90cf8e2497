namespace SafeTasks.CompilerServices;

/// <summary>The definition of an inline task that depends on type parameters, which its interceptor cannot name.</summary>
public interface IGenericInlineTask
{
    /// <summary>Its id without type arguments.</summary>
    string OpenId { get; }

    /// <summary>The types by which its delegate shows this use.</summary>
    Type[] Key();

    /// <summary>Makes the closure.</summary>
    ITaskClosure Create(object? captures);
}
