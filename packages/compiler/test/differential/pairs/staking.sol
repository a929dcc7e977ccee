pragma solidity ^0.8.30;

error NotOwner();
error Zero();
error Locked(uint64 until);

struct Position { uint128 amount; uint64 since; uint32 lock; uint8 tier; uint256 debt; }

contract Staking {
    address public owner;
    uint64 public rate;
    bool public paused;
    uint256 public total;
    uint256 public accrued;
    uint64 public updated;
    mapping(address => Position) public positions;
    mapping(address => uint256) public earned;
    event Staked(address indexed who, uint128 amount);
    event Unstaked(address indexed who, uint128 amount);

    constructor() { owner = msg.sender; rate = 1000; }

    function current(uint64 time) internal view returns (uint256) {
        if (total == 0 || time <= updated) return accrued;
        return accrued + uint256(time - updated) * rate * 1e18 / total;
    }

    function settle(address who, uint64 time) internal {
        accrued = current(time);
        updated = time;
        Position storage position = positions[who];
        earned[who] += position.amount * (accrued - position.debt) / 1e18;
        position.debt = accrued;
    }

    function setRate(uint64 next) external { require(msg.sender == owner, NotOwner()); rate = next; }

    function stake(uint128 amount, uint32 lock, uint64 time) external {
        require(!paused, "paused");
        require(amount > 0, Zero());
        settle(msg.sender, time);
        Position storage position = positions[msg.sender];
        position.amount += amount;
        position.since = time;
        position.lock = lock;
        position.tier = lock > 1000 ? 2 : lock > 100 ? 1 : 0;
        total += amount;
        emit Staked(msg.sender, amount);
    }

    function unstake(uint128 amount, uint64 time) external {
        uint64 until = positions[msg.sender].since + positions[msg.sender].lock;
        require(time >= until, Locked(until));
        settle(msg.sender, time);
        positions[msg.sender].amount -= amount;
        total -= amount;
        emit Unstaked(msg.sender, amount);
    }

    function pending(address who, uint64 time) external view returns (uint256) {
        Position storage position = positions[who];
        return earned[who] + position.amount * (current(time) - position.debt) / 1e18;
    }
}
