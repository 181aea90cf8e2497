namespace Model;

public sealed partial class Account
{
    private int _balance;

    public void Deposit(int amount)
    {
        _balance += amount;
        OnDeposit();
    }

    public int Total()
    {
        var total = _balance;
        AddBonus(ref total);
        return total;
    }

    partial void OnDeposit();

    partial void AddBonus(ref int total);
}
