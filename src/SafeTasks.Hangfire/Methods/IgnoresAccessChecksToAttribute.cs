namespace System.Runtime.CompilerServices;

/// <summary>The runtime knows this attribute by its name. It lets a task's method have attributes that are not public.</summary>
[AttributeUsage(AttributeTargets.Assembly, AllowMultiple = true)]
internal sealed class IgnoresAccessChecksToAttribute(string assemblyName) : Attribute
{
    public string AssemblyName { get; } = assemblyName;
}
