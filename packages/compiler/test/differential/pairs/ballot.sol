pragma solidity ^0.8.30;

enum Stage { Open, Closed }
struct Proposal { string title; uint128 votes; address author; }

contract Ballot {
    Stage public stage;
    Proposal[] public proposals;
    mapping(uint256 => mapping(address => bool)) public voted;
    mapping(address => uint128) public weights;
    address[] roll;
    event Proposed(uint256 indexed id, string title);

    function enrol(address[] memory people, uint128[] memory amounts) external {
        require(people.length <= amounts.length, "lengths differ");
        for (uint256 i; i < people.length; i++) {
            if (weights[people[i]] == 0) roll.push(people[i]);
            weights[people[i]] += amounts[i];
        }
    }

    function expel(address who) external returns (bool) {
        uint256 count = roll.length;
        for (uint256 i; i < count; i++) {
            if (roll[i] == who) {
                roll[i] = roll[count - 1];
                roll.pop();
                weights[who] = 0;
                return true;
            }
        }
        return false;
    }

    function propose(string memory title) external returns (uint256) {
        require(stage == Stage.Open, "closed");
        proposals.push(Proposal(title, 0, msg.sender));
        emit Proposed(proposals.length - 1, title);
        return proposals.length - 1;
    }

    function vote(uint256 id) external {
        require(!voted[id][msg.sender], "voted");
        voted[id][msg.sender] = true;
        proposals[id].votes += weights[msg.sender];
    }

    function winner() external view returns (uint256, string memory) {
        uint256 best;
        uint128 most;
        for (uint256 i; i < proposals.length; i++) {
            if (proposals[i].votes > most) { most = proposals[i].votes; best = i; }
        }
        return (best, proposals[best].title);
    }

    function members() external view returns (address[] memory) { return roll; }
    function all() external view returns (Proposal[] memory) { return proposals; }

    function totalWeight() external view returns (uint256) {
        uint256 total;
        for (uint256 i; i < roll.length; i++) total += weights[roll[i]];
        return total;
    }
}
